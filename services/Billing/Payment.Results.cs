using static Orderflow.Billing.PaymentState;

namespace Orderflow.Billing;

public sealed partial record Payment
{
    /// <summary>Handles the result of a call to the provider. A repeated or late result changes nothing.</summary>
    public Outcome<Payment> Handle(CallResult result, IRows rows) => (State, result) switch
    {
        (Authorizing or Voided, ChargeIdentified found) when ChargeId is null => ClaimCharge(found, rows),
        (Authorizing or Processing, HoldPlaced hold) => Authorize(hold.Charge),
        (Authorizing or Processing, PayingWithoutHold) => MoveTo(Processing).Check(),
        (Authorizing or Processing, ChargeDeclined declined) => Decline(declined.Reason),

        (Authorized, MoneyCaptured captured) => CompleteCapture(captured.Amount),
        (Authorized, CaptureRefused refused) when refused.Attempt > FailedCaptures => RecordRefusal(refused),
        (Authorized, HoldReleased) => CompleteVoid(),

        _ => Outcome.Unchanged(this),
    };

    /// <summary>Stores the charge's id before Billing holds money under it, so that no hold can be lost.</summary>
    private Outcome<Payment> ClaimCharge(ChargeIdentified found, IRows rows)
    {
        var charge = found.Charge;
        if (rows.Find<ChargeClaim>(charge.Id) is not null)
        {
            return Handle(new ChargeDeclined("used_by_another_order"), rows);
        }

        var payment = WithCharge(charge);
        var outcome = Ending == Settlement.Void
            ? payment.MoveTo(Voided).ReleaseUnusedCharge()
            : payment.Call(found.Request with { Charge = charge });
        return outcome.Storing(new ChargeClaim(charge.Id, OrderId));
    }

    private Outcome<Payment> Authorize(Charge? charge)
    {
        var authorized = MoveTo(Authorized).WithCharge(charge) with { Reason = null, CheckAt = null };
        if (charge?.Provider == ProviderName.Stripe)
        {
            // A hold at Stripe expires. The check finds out when.
            authorized = authorized.WithCheckDue();
        }

        return new Outcome<Payment>(authorized, new PaymentAuthorized(OrderId, Amount, Currency))
            .Noting(charge)
            .Then(payment => payment.Settle());
    }

    private Outcome<Payment> Decline(string reason)
    {
        var declined = MoveTo(Declined) with { Reason = reason };
        return new Outcome<Payment>(declined, new PaymentDeclined(OrderId, Amount, Currency, reason))
            .Noting(Charge)
            .Then(payment => payment.ReleaseUnusedCharge());
    }

    private Outcome<Payment> CompleteCapture(decimal amount)
    {
        var captured = WithCapture(amount) with { CheckAt = null };
        if (FailedCaptures > 0 || Shortfall is not null)
        {
            // The check clears the discrepancy, and lets Shipping release the shipment.
            captured = captured.WithCheckDue();
        }

        return new Outcome<Payment>(captured, new PaymentCaptured(OrderId, amount, Currency))
            .Then(payment => payment.Settle());
    }

    /// <summary>Until the whole order has shipped, the payment stays authorised and its shipment is held.</summary>
    private Outcome<Payment> RecordRefusal(CaptureRefused refusal)
    {
        var refused = WithCheckDue() with { Reason = refusal.Reason, FailedCaptures = refusal.Attempt };
        return Ending == Settlement.Capture ? refused.FailCapture() : new(refused);
    }

    private Outcome<Payment> FailCapture() => new(
        MoveTo(CaptureFailed).WithCheckDue(),
        new PaymentCaptureFailed(OrderId, Owed, Currency, Reason ?? "authorization_gone"));

    private Outcome<Payment> CompleteVoid() => new(MoveTo(Voided), new PaymentVoided(OrderId, Amount, Currency));

    /// <summary>A charge that the order will never use may still hold money, such as one for a wrong amount.</summary>
    private Outcome<Payment> ReleaseUnusedCharge() => Charge is { } charge
        ? Call(new VoidPayment(OrderId, charge, WasGranted: false))
        : new(this);

    private Payment WithCharge(Charge? charge) => this with { Provider = charge?.Provider, ChargeId = charge?.Id };

    private Payment WithCapture(decimal amount) =>
        MoveTo(Captured) with { Reason = null, Received = amount == Amount ? null : amount };
}
