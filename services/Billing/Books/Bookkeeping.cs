namespace Orderflow.Billing;

/// <summary>
/// The last step of every decision about a payment. It dates the money that has moved, and publishes the balance if
/// that has changed. A dozen decisions move money, and this shared step means that none of them can forget to.
/// </summary>
public static class Bookkeeping
{
    public static Outcome Complete(Outcome outcome, IRows rows)
    {
        if (outcome.Rows is not [Payment payment, ..])
        {
            return outcome;
        }

        foreach (var published in outcome.Events)
        {
            payment = WithDate(payment, published, rows.Now);
        }

        var events = outcome.Events;
        if (NewBalanceOf(payment) is { } balance)
        {
            payment = payment with { PublishedBalance = balance };
            events =
            [
                .. events.Select(published => WithBalance(published, balance)),
                new PaymentBalanceChanged(payment.OrderId, payment.Currency, balance),
            ];
        }

        return outcome with { Rows = [payment, .. outcome.Rows.Skip(1)], Events = events };
    }

    /// <summary>After a restore, the dates come from the history.</summary>
    public static Payment RecallDates(Payment payment, Story history)
    {
        payment = WithDatesOf<PaymentCaptured>(payment, history);
        payment = WithDatesOf<PaymentRefundPending>(payment, history);
        payment = WithDatesOf<PaymentRefunded>(payment, history);
        return WithDatesOf<PaymentRefundFailed>(payment, history);
    }

    /// <summary>The balance to publish, or null if there is nothing new.</summary>
    private static Balance? NewBalanceOf(Payment payment)
    {
        // Most orders are simply charged their total. They need no event to say so.
        if (payment.Credits.Count == 0 && payment.Refunds.Count == 0)
        {
            return null;
        }

        var balance = Balances.Of(payment);
        return AreEqual(balance, payment.PublishedBalance) ? null : balance with { Revision = balance.Revision + 1 };
    }

    private static IEvent WithBalance(IEvent published, Balance balance) =>
        published is PaymentRefunded refunded ? refunded with { Balance = balance } : published;

    private static Payment WithDatesOf<TEvent>(Payment payment, Story history) where TEvent : IEvent
    {
        foreach (var (published, time) in history.AllWithTimes<TEvent>())
        {
            payment = WithDate(payment, published, time);
        }

        return payment;
    }

    private static Payment WithDate(Payment payment, IEvent published, DateTimeOffset at)
    {
        Payment ChangeRefund(Guid id, Func<Refund, Refund> change) =>
            payment with { Refunds = [.. payment.Refunds.Select(refund => refund.Id == id ? change(refund) : refund)] };

        Refund DateBooking(Refund refund) => refund with { BookedAt = refund.BookedAt ?? at };

        Refund DateFailure(Refund refund) => refund with { FailedAt = refund.FailedAt ?? at };

        return published switch
        {
            PaymentCaptured => payment with { CapturedAt = payment.CapturedAt ?? at },

            // A provider takes the money from the shop's account as soon as it accepts a refund.
            PaymentRefundPending pending when payment.Provider is not null =>
                ChangeRefund(pending.RefundId, DateBooking),
            PaymentRefunded refunded => ChangeRefund(refunded.RefundId, DateBooking),
            PaymentRefundFailed failed => ChangeRefund(failed.RefundId, DateFailure),
            _ => payment,
        };
    }

    // A record compares its lists by reference, so the credits are compared separately.
    private static bool AreEqual(Balance balance, Balance? other) =>
        other is not null
        && balance.Credits.SequenceEqual(other.Credits)
        && balance with { Credits = other.Credits } == other;
}
