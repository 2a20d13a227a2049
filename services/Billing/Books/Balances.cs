namespace Orderflow.Billing;

/// <summary>Calculates what was ordered, charged and refunded, and what is still owed.</summary>
public static class Balances
{
    public static Balance Of(Payment payment)
    {
        var currency = Currency.Of(payment.Currency);
        var isCancelled = payment.Ending == Settlement.Void || payment.Status == PaymentStatus.Declined;
        var credited = isCancelled ? payment.Amount : payment.Credits.Sum(credit => credit.Amount);
        var kept = payment.CapturedAmount - payment.RefundedAmount;
        var pending = payment.Refunds
            .Where(refund => refund.Status == RefundStatus.Pending)
            .Sum(refund => refund.Amount);
        return new(
            Revision: payment.PublishedBalance?.Revision ?? 0,
            Ordered: currency.Pad(payment.Amount),
            Credited: currency.Pad(credited),
            Charged: currency.Pad(payment.CapturedAmount),
            Refunded: currency.Pad(payment.RefundedAmount),
            ToCharge: currency.Pad(Math.Max(0, payment.Amount - credited - payment.CapturedAmount)),
            ToRefund: currency.Pad(isCancelled ? kept : Math.Min(kept, pending + StillUnpaid(payment))),
            Credits: [.. PayoutsOf(payment, currency)]);
    }

    /// <summary>Each credit, with the part of it that the capture left out. The oldest are left out first.</summary>
    public static IEnumerable<(Credit Credit, decimal LeftOut)> LeftOutOfCapture(Payment payment)
    {
        var uncaptured = Math.Max(0, payment.Amount - payment.CapturedAmount);
        foreach (var credit in payment.Credits)
        {
            var leftOut = Math.Min(uncaptured, credit.Amount);
            uncaptured -= leftOut;
            yield return (credit, leftOut);
        }
    }

    /// <summary>A failed refund is still owed, until staff make a manual refund after the failure.</summary>
    private static decimal StillUnpaid(Payment payment)
    {
        var failures = payment.Refunds
            .Where(refund => refund.State == RefundState.Failed)
            .Select(refund => (At: refund.FailedAt ?? refund.RequestedAt, Change: refund.Amount));
        var manualRefunds = payment.Refunds
            .Where(refund => refund.State != RefundState.Withdrawn)
            .Where(refund => payment.Credits.All(credit => credit.Id != refund.Id))
            .Select(refund => (At: refund.RequestedAt, Change: -refund.Amount));

        var unpaid = 0m;
        foreach (var (_, change) in manualRefunds.Concat(failures).OrderBy(step => step.At))
        {
            unpaid = Math.Max(0, unpaid + change);
        }

        return unpaid;
    }

    private static IEnumerable<CreditPayout> PayoutsOf(Payment payment, Currency currency)
    {
        foreach (var (credit, leftOut) in LeftOutOfCapture(payment))
        {
            var refund = payment.Refunds.FirstOrDefault(made => made.Id == credit.Id);
            var refunded = refund is { Status: not RefundStatus.Failed } ? refund.Amount : 0;
            var status = refund?.State switch
            {
                RefundState.Succeeded => PayoutStatuses.Succeeded,
                RefundState.Requested or RefundState.Accepted => PayoutStatuses.Pending,
                RefundState.Withdrawn => PayoutStatuses.Withdrawn,
                RefundState.Failed => PayoutStatuses.Failed,
                _ when leftOut == credit.Amount => PayoutStatuses.NotCharged,
                _ => PayoutStatuses.NothingLeft,
            };
            yield return new(credit.Id, credit.Amount, currency.Pad(refunded), status);
        }
    }
}
