using static Orderflow.Billing.PaymentState;

namespace Orderflow.Billing;

// A check reads the charge from the provider, and brings the payment up to date. This is how Billing learns of a late
// payment, an expired hold, and whatever people do in the provider's dashboard.
public sealed partial record Payment
{
    private static readonly TimeSpan CaptureBeforeExpiry = TimeSpan.FromDays(1);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromHours(1);
    private static readonly TimeSpan StaleAnswerRetry = TimeSpan.FromMinutes(1);

    /// <summary>When the next check is due. An event from the provider starts one sooner.</summary>
    public DateTimeOffset? CheckAt { get; init; }

    /// <summary>The charge at the last check. After a capture its refunds are in <see cref="Refunds"/>.</summary>
    public ChargeState? Seen { get; init; }

    /// <summary>The id of the one refund that returns a cancelled order's money.</summary>
    private Guid CancellationRefundId => Ids.Of($"{OrderId} cancelled");

    /// <summary>Asks the provider for the charge. <see cref="HandleCheck"/> gets the answer.</summary>
    public Outcome<Payment> Check() => Charge is { } charge ? Call(new CheckPayment(OrderId, charge)) : new(this);

    public Outcome<Payment> CheckIfDue(IRows rows)
    {
        if (CheckAt is null || CheckAt > rows.Now)
        {
            return Outcome.Unchanged(this);
        }

        // Another check falls due at the end of the hold, in case the provider cannot be reached until then.
        var isHeld = State == Authorized && Seen?.HeldUntil > rows.Now;
        var rescheduled = this with { CheckAt = isHeld ? Seen?.HeldUntil : null };
        return rescheduled.Check().Then(payment => payment.ReportProblems(rows));
    }

    /// <summary>Handles the answer to a check. The charge may be one that Billing does not know.</summary>
    public static Outcome HandleCheck(Payment? payment, CheckPayment check, ChargeState atProvider, IRows rows)
    {
        var charge = check.Charge;
        var isUnclaimed = rows.Find<ChargeClaim>(charge.Id) is null;
        var updated = payment switch
        {
            not null when payment.Charge == charge => payment.Update(atProvider, rows),

            // A restore has lost the link to the charge, and the provider still has the order's id on it.
            { ChargeId: null, Status: PaymentStatus.Pending or PaymentStatus.Voided }
                when isUnclaimed && atProvider.Outstanding() > 0 => payment.AdoptCharge(charge, atProvider, rows),

            _ => null,
        };

        return PaymentDiscrepancies.ForCharge(
            updated ?? Outcome.Nothing,
            rows,
            check,
            atProvider,
            isUnknown: updated is null,
            orderHasCharge: payment?.ChargeId is not null);
    }

    private Outcome<Payment> AdoptCharge(Charge charge, ChargeState atProvider, IRows rows)
    {
        // The payment takes its next state from the provider's record, as a processing one does. A voided payment
        // stays voided, so that the money goes back.
        var processing = WithCharge(charge).MoveTo(Processing);
        var adopted = State is Voided or CancelledBeforeOrder ? processing.MoveTo(Voided) : processing;
        return adopted.Update(atProvider, rows).Storing(new ChargeClaim(charge.Id, OrderId));
    }

    private Outcome<Payment> Update(ChargeState atProvider, IRows rows)
    {
        var isOutOfDate = Seen?.ReadAt > atProvider.ReadAt;
        if (isOutOfDate)
        {
            return Outcome.Unchanged(this);
        }

        return UpdateState(atProvider)
            .Then(payment => payment.UpdateRefunds(atProvider.Refunds))
            .Then(payment => payment.CaptureOrRefundIfNeeded(atProvider, rows.Now))
            .Then(payment => payment.RefundCredits(rows.Now))
            .Then(payment => payment.RecordCheck(atProvider, rows.Now))
            .Then(payment => payment.ReportProblems(rows));
    }

    /// <summary>An <c>Authorizing</c> payment has no rule here, because its own call will bring an answer.</summary>
    private Outcome<Payment> UpdateState(ChargeState atProvider)
    {
        var isNewStage = Seen?.Stage != atProvider.Stage;
        return (State, atProvider.Stage) switch
        {
            (Processing, ChargeStage.Processing) when isNewStage =>
                new Outcome<Payment>(this, new PaymentProcessing(OrderId, Amount, Currency)).Noting(Charge),
            (Processing, ChargeStage.Open or ChargeStage.Cancelled) =>
                Decline(atProvider.Reason ?? "not_authorized"),
            (Processing, ChargeStage.Held or ChargeStage.Taken) =>
                AuthorizeIfMatching(atProvider).Then(payment => payment.UpdateState(atProvider)),

            (Authorized or CaptureFailed or Declined or Voided, ChargeStage.Taken)
                when atProvider.Currency == Currency => RecordOutsideCapture(atProvider.Received),
            (Authorized, ChargeStage.Cancelled) when Ending != Settlement.Capture =>
                RecordEndOfHold(atProvider.Reason),
            (Declined or DeclinedButPaid or Voided, ChargeStage.Open or ChargeStage.Held) when isNewStage =>
                ReleaseUnusedCharge(),

            _ => new(this),
        };
    }

    private Outcome<Payment> AuthorizeIfMatching(ChargeState atProvider)
    {
        if (atProvider.Currency != Currency)
        {
            return Decline("currency_mismatch");
        }

        var amount = atProvider.Stage == ChargeStage.Taken ? atProvider.Received : atProvider.Amount;
        if (amount != Amount)
        {
            return Decline("amount_mismatch");
        }

        var isPaidInFull = atProvider.Outstanding() == Amount && atProvider.Dispute is null;
        return isPaidInFull ? Authorize(Charge) : Decline("already_refunded");
    }

    /// <summary>The provider has the money, and no answer to a capture has told Billing so.</summary>
    private Outcome<Payment> RecordOutsideCapture(decimal received)
    {
        // A declined order is about to be cancelled, so its money must go back.
        var captured = WithCapture(received) with { Ending = State == Declined ? Settlement.Void : Ending };
        return new Outcome<Payment>(captured, new PaymentCaptured(OrderId, received, Currency)).Noting(Charge);
    }

    /// <summary>The hold of a cancelled order was meant to end, so only an open order keeps the reason.</summary>
    private Outcome<Payment> RecordEndOfHold(string? reason) =>
        (this with { Reason = Ending is null ? reason : null }).CompleteVoid();

    private Outcome<Payment> CaptureOrRefundIfNeeded(ChargeState atProvider, DateTimeOffset now)
    {
        var expiresSoon = atProvider.HeldUntil - CaptureBeforeExpiry <= now;
        return (State, Ending, atProvider.Stage) switch
        {
            (Authorized, null, ChargeStage.Held) when expiresSoon && FailedCaptures == 0 => RequestCapture(),
            (Captured, Settlement.Void, ChargeStage.Taken) => RefundCancelledOrder(now),
            (Declined or Voided, _, ChargeStage.Taken) when atProvider.Currency != Currency =>
                RefundOtherCurrency(atProvider),
            _ => new(this),
        };
    }

    private Outcome<Payment> RefundCancelledOrder(DateTimeOffset now)
    {
        var refund = Refund(CancellationRefundId, amount: null, reason: null, now);
        return refund.Refusal is null ? refund : new(this);
    }

    /// <summary>A payment cannot record money in another currency, so this refund is not in its list.</summary>
    private Outcome<Payment> RefundOtherCurrency(ChargeState atProvider)
    {
        var amount = atProvider.Outstanding();
        var wasRequested = atProvider.Refunds.Any(refund => refund.Id == CancellationRefundId);
        return amount > 0 && !wasRequested
            ? Call(new RefundPayment(OrderId, Charge!, CancellationRefundId, amount, atProvider.Currency))
            : new(this);
    }

    private Outcome<Payment> RecordCheck(ChargeState atProvider, DateTimeOffset now)
    {
        // A payment that was never captured has no refunds of its own. Only the provider's show if the money is back.
        var seen = State is Captured or Refunded ? atProvider with { Refunds = [] } : atProvider;
        var recorded = this with { Seen = seen, CheckAt = NextCheckAt(atProvider, now) };

        if (atProvider.Dispute is not { } dispute || dispute == Seen?.Dispute)
        {
            return new(recorded);
        }

        var disputed = new PaymentDisputed(OrderId, dispute.Amount, atProvider.Currency, Json.Name(dispute.Status));
        return new(recorded, disputed);
    }

    private DateTimeOffset? NextCheckAt(ChargeState atProvider, DateTimeOffset now)
    {
        var hasPendingRefund = atProvider.Refunds.Any(refund => refund.Status == RefundStatus.Pending);
        if (hasPendingRefund || atProvider.Stage == ChargeStage.Processing)
        {
            return now + CheckInterval;
        }

        return (State, atProvider.HeldUntil) switch
        {
            (Authorized, { } expiry) when expiry - CaptureBeforeExpiry > now => expiry - CaptureBeforeExpiry,
            (Authorized, { } expiry) when expiry > now => expiry,
            (Authorized, not null) => now + CheckInterval,

            // The provider gave this answer before the hold was placed.
            (Authorized, null) when atProvider.Stage == ChargeStage.Open => now + StaleAnswerRetry,

            _ => null,
        };
    }
}
