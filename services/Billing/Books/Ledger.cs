namespace Orderflow.Billing;

public enum EntryType { Capture, Refund, RefundReversal }

/// <summary>One movement of money, split by tax rate. Money that leaves the shop is negative.</summary>
public sealed record LedgerEntry(
    EntryType Type, DateTimeOffset At, IReadOnlyList<TaxPart> Taxes, Guid? RefundId = null);

/// <summary>
/// Lists a payment's movements of money. Each entry is calculated only from the earlier ones, so a closed month does
/// not change when the order is refunded later.
/// </summary>
public static class Ledger
{
    /// <summary>The capture comes first, and the rest follow by date.</summary>
    public static IReadOnlyList<LedgerEntry> Of(Payment payment)
    {
        if (payment.CapturedAmount == 0)
        {
            return [];
        }

        var currency = Currency.Of(payment.Currency);
        var capturedAt = payment.CapturedAt ?? Ids.TimeOf(payment.OrderId) ?? DateTimeOffset.UnixEpoch;
        List<LedgerEntry> entries = [new(EntryType.Capture, capturedAt, CapturedTaxes(payment, currency))];
        foreach (var (type, at, refund) in RefundMovements(payment).OrderBy(movement => movement.At))
        {
            var kept = entries.SelectMany(entry => entry.Taxes);
            var taxes = type == EntryType.Refund
                ? RefundedTaxes(refund, payment, kept.ByRate(), currency)
                : entries.First(entry => entry.RefundId == refund.Id).Taxes;
            entries.Add(new(type, at, taxes.Negated(), refund.Id));
        }

        return entries;
    }

    private static IEnumerable<(EntryType Type, DateTimeOffset At, Refund Refund)> RefundMovements(Payment payment)
    {
        foreach (var refund in payment.Refunds)
        {
            var hasLeft = refund.BookedAt is not null
                || refund.State == RefundState.Succeeded
                || payment.IsWithProvider(refund);
            if (!hasLeft)
            {
                continue;
            }

            var bookedAt = refund.BookedAt ?? refund.RequestedAt;
            yield return (EntryType.Refund, bookedAt, refund);
            if (refund.Status == RefundStatus.Failed)
            {
                // The two times may come from different clocks, and the reversal must not come before the refund.
                var reversedAt = refund.FailedAt > bookedAt ? refund.FailedAt.Value : bookedAt;
                yield return (EntryType.RefundReversal, reversedAt, refund);
            }
        }
    }

    private static IReadOnlyList<TaxPart> CapturedTaxes(Payment payment, Currency currency)
    {
        var leftOut = Balances.LeftOutOfCapture(payment)
            .SelectMany(each => Scale(each.Credit.Taxes ?? [], each.LeftOut, currency));
        var charged = payment.Taxes?.Less(leftOut) ?? [new(Rate: null, payment.CapturedAmount, Tax: 0)];
        return Scale(charged, payment.CapturedAmount, currency);
    }

    private static IReadOnlyList<TaxPart> RefundedTaxes(
        Refund refund, Payment payment, IReadOnlyList<TaxPart> kept, Currency currency)
    {
        // The refund that empties the payment takes all that is left, so that every rate ends at zero.
        if (refund.Amount == kept.Sum(part => part.Gross))
        {
            return kept;
        }

        // A credit has the taxes of its units. A manual refund is for no unit, so it lowers every rate in proportion.
        var ofUnits = payment.Credits.FirstOrDefault(credit => credit.Id == refund.Id)?.Taxes;
        return Scale(ofUnits is not null && payment.Taxes is not null ? ofUnits : kept, refund.Amount, currency);
    }

    /// <summary>Scales the parts in proportion, so that they add up to the amount. An empty list stays empty.</summary>
    private static IReadOnlyList<TaxPart> Scale(IReadOnlyList<TaxPart> parts, decimal amount, Currency currency)
    {
        if (parts.Sum(part => part.Gross) == amount)
        {
            return parts;
        }

        var paid = parts.Where(part => part.Gross > 0).ToList();
        var scaled = currency.Split(amount, paid.ConvertAll(part => part.Gross));
        return paid.Zip(scaled, WithGross).ByRate();

        TaxPart WithGross(TaxPart part, decimal gross) =>
            new(part.Rate, gross, currency.ShareOf(Math.Max(0, part.Tax), gross, part.Gross));
    }
}
