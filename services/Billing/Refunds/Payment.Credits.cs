namespace Orderflow.Billing;

// A credit is what cancelled or returned units are worth, as Orders has calculated it. The capture leaves out the
// credits that are known at that time. Each later credit is refunded, and the refund has the credit's id.
public sealed partial record Payment
{
    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Credit> Credits { get; init; } = [];

    /// <summary>What the buyer has to pay in the end.</summary>
    public decimal Owed => Amount - Credits.Sum(credit => credit.Amount);

    public static Outcome<Payment> Credit(Payment? payment, OrderUnitsCancelled order, IRows rows)
    {
        payment ??= New(order.OrderId, order.Total, order.Currency);
        return payment.WithCredits(order.Credits).RefundCredits(rows.Now);
    }

    public static Outcome<Payment> Credit(Payment? payment, OrderReturnReceived order, IRows rows)
    {
        payment ??= New(order.OrderId, order.Total, order.Currency);
        return payment.WithCredits(order.Credits).RefundCredits(rows.Now);
    }

    /// <summary>Refunds the credits that the capture did not leave out, as far as manual refunds leave money.</summary>
    public Outcome<Payment> RefundCredits(DateTimeOffset now)
    {
        if (State != PaymentState.Captured || Ending == Settlement.Void)
        {
            return new(this);
        }

        var refunds = Refunds;
        foreach (var (credit, leftOut) in Balances.LeftOutOfCapture(this))
        {
            var left = CapturedAmount - Billing.Refund.Sum(refunds);
            var amount = Math.Min(credit.Amount - leftOut, left);
            if (amount > 0 && !HasRefund(credit.Id))
            {
                refunds = [.. refunds, new(credit.Id, amount, credit.Reason, now, IdempotencyKey: null)];
            }
        }

        return QueueRefunds(refunds);
    }

    /// <summary>Every event carries all the credits so far, so the longest list is the newest.</summary>
    private Payment WithCredits(IReadOnlyList<Credit>? credits) =>
        credits?.Count > Credits.Count ? this with { Credits = credits } : this;
}
