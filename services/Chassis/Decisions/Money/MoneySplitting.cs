using System.Numerics;

namespace Orderflow.Chassis;

/// <summary>Splits an amount into whole minor units, so that the parts add up to exactly the amount.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class MoneySplitting
{
    /// <summary>
    /// Splits an amount, which may be negative, in proportion to the weights. The minor units that are left over go to
    /// the parts with the largest remainders. If every weight is zero, every part is zero.
    /// </summary>
    public static decimal[] Split(this Currency currency, decimal amount, IReadOnlyList<decimal> weights)
    {
        // This works with BigInteger, because the product of two amounts can be too large for a decimal.
        var whole = currency.CountMinorUnits(amount);
        var counted = weights.Select(currency.CountMinorUnits).ToArray();
        var totalWeight = counted.Aggregate(BigInteger.Zero, BigInteger.Add);
        if (totalWeight.IsZero)
        {
            return [.. weights.Select(_ => currency.Pad(0))];
        }

        var parts = Array.ConvertAll(counted, weight => DivideDown(whole * weight, totalWeight));
        var leftOver = (int)(whole - parts.Aggregate(BigInteger.Add));
        var largestRemainders = Enumerable.Range(0, parts.Length)
            .OrderByDescending(index => (whole * counted[index]) - (parts[index] * totalWeight))
            .Take(leftOver)
            .ToList();
        foreach (var index in largestRemainders)
        {
            parts[index]++;
        }

        return Array.ConvertAll(parts, currency.FromMinorUnits);
    }

    /// <summary>
    /// Returns <c>amount * part / whole</c> in whole minor units, with a half rounded up. The amount must not be
    /// negative.
    /// </summary>
    public static decimal ShareOf(this Currency currency, decimal amount, decimal part, decimal whole)
    {
        var dividend = currency.CountMinorUnits(amount) * currency.CountMinorUnits(part);
        var divisor = currency.CountMinorUnits(whole);
        return currency.FromMinorUnits(divisor.IsZero ? 0 : ((2 * dividend) + divisor) / (2 * divisor));
    }

    /// <summary>The smallest amount of the currency, such as 0.01.</summary>
    public static decimal MinorUnit(this Currency currency) =>
        new(1, 0, 0, isNegative: false, (byte)currency.Decimals);

    private static BigInteger CountMinorUnits(this Currency currency, decimal amount) =>
        new(amount / currency.MinorUnit());

    private static decimal FromMinorUnits(this Currency currency, BigInteger count) =>
        currency.Pad((decimal)count * currency.MinorUnit());

    private static BigInteger DivideDown(BigInteger dividend, BigInteger divisor)
    {
        var (quotient, remainder) = BigInteger.DivRem(dividend, divisor);
        return remainder < 0 ? quotient - 1 : quotient;
    }
}
