using static Orderflow.Billing.PaymentState;

namespace Orderflow.Billing;

public sealed partial record Payment
{
    /// <summary>
    /// Rebuilds a payment after a restore, from the order's history. What Billing had already published counts as
    /// done, so the outcome has only the calls that were still to be made.
    /// </summary>
    public static Outcome<Payment> Recall(Payment? payment, Story history, IRows rows)
    {
        var order = history.All<OrderPlaced>().FirstOrDefault()
            ?? throw new InvalidOperationException("The history lacks the placing of this order.");
        var charge = payment?.Charge ?? history.Notes<Charge>().LastOrDefault();

        payment ??= New(order.OrderId, order.Total, order.Currency);
        payment = payment.Rebuild(order, charge, history, rows.Now);

        var needsProvider = order is { Total: > 0, PaymentMethod: not OrderPlaced.ExternalPayment };
        if (needsProvider && charge is null && payment.State is not (Declined or DeclinedButPaid))
        {
            throw new InvalidOperationException("The payment's events are of version 1.0, and do not name its charge.");
        }

        var firstParcel = history.All<OrderUnitsShipped>().FirstOrDefault();
        var settled = firstParcel is not null && payment is { State: Authorized, Ending: null }
            ? Capture(payment, firstParcel, rows)
            : payment.Settle();
        return settled
            .Then(next => next.SendNextRefund())
            .Then(next => next.RefundCredits(rows.Now))
            .Storing(payment.RecallChargeRows(rows));
    }

    private Payment Rebuild(OrderPlaced order, Charge? charge, Story history, DateTimeOffset now)
    {
        var payment = Opened(Status).WithOrderDetails(order).WithCredits(NewestCredits(history));
        foreach (var missed in history.Missed)
        {
            payment = payment.Replay(missed, now);
        }

        payment = payment.WithCharge(charge) with { Ending = EndingIn(history) ?? Ending, CheckAt = null };

        // A charge at Stripe may have changed since the backup. A failure must be listed for staff again.
        var hasMissedFailure = history.Missed.Any(missed => missed is PaymentCaptureFailed or PaymentRefundFailed);
        if (charge?.Provider == ProviderName.Stripe || hasMissedFailure)
        {
            payment = payment.WithCheckDue();
        }

        return Bookkeeping.RecallDates(payment, history);
    }

    private static IReadOnlyList<Credit>? NewestCredits(Story history)
    {
        var ofCancellations = history.All<OrderUnitsCancelled>().Select(units => units.Credits);
        var ofReturns = history.All<OrderReturnReceived>().Select(units => units.Credits);
        return ofCancellations.Concat(ofReturns).MaxBy(credits => credits.Count);
    }

    private static Settlement? EndingIn(Story history)
    {
        if (history.All<OrderShipped>().Any())
        {
            return Settlement.Capture;
        }

        return history.All<OrderCancelled>().Any() ? Settlement.Void : null;
    }

    /// <summary>Repeats the change that Billing made to the payment when it published this event.</summary>
    private Payment Replay(IEvent published, DateTimeOffset now)
    {
        Refund RefundOf(Guid id, decimal amount, string? reason) =>
            FindRefund(id) ?? new(id, amount, reason, now, IdempotencyKey: null);

        return published switch
        {
            PaymentProcessing => MoveTo(Processing) with { Seen = ImpliedChargeState(ChargeStage.Processing) },
            PaymentAuthorized => MoveTo(Authorized) with { Reason = null },
            PaymentDeclined declined => MoveTo(Declined) with { Reason = declined.Reason },
            PaymentVoided => MoveTo(Voided),
            PaymentCaptured captured => WithCapture(captured.Amount),
            PaymentCaptureFailed failed =>
                MoveTo(CaptureFailed) with { Reason = failed.Reason, FailedCaptures = FailedCaptures + 1 },

            PaymentLost lost => this with
            {
                Shortfall = lost.Reason,
                Notices = lost.Notice,
                Reason = State == Voided ? lost.Reason : Reason,
            },
            PaymentRecovered recovered => this with { Shortfall = null, Notices = recovered.Notice },
            PaymentDisputed disputed => WithDispute(disputed),

            PaymentRefundPending refund =>
                WithRefund(RefundOf(refund.RefundId, refund.Amount, refund.Reason).AsAccepted()),
            PaymentRefunded refund =>
                WithRefund(RefundOf(refund.RefundId, refund.Amount, refund.Reason).AsSucceeded()),
            PaymentRefundFailed refund =>
                WithRefund(RefundOf(refund.RefundId, refund.Amount, reason: null).AsFailed(refund.Reason)),

            PaymentBalanceChanged changed => this with { PublishedBalance = changed.Balance },
            _ => this,
        };
    }

    private Payment WithDispute(PaymentDisputed disputed)
    {
        var dispute = new Dispute(Enum.Parse<DisputeStatus>(disputed.Status, ignoreCase: true), disputed.Amount);
        return this with { Seen = ImpliedChargeState(ChargeStage.Taken) with { Dispute = dispute } };
    }

    /// <summary>The other rows about the charge that the restore may have lost.</summary>
    private Row[] RecallChargeRows(IRows rows) => Charge switch
    {
        { Provider: ProviderName.Sandbox } => [SandboxCharge.Recall(this, rows)],
        { } charge when rows.Find<ChargeClaim>(charge.Id) is null => [new ChargeClaim(charge.Id, OrderId)],
        _ => [],
    };
}
