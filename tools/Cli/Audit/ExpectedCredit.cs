using System.Numerics;
using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>
/// What the buyer paid for some of an order's units. It is worked out from the request, independently of Orders' code.
/// A line has its own discount and tax, and the remainder is divided among the lines by their amounts. The rule does
/// not say which way a share is rounded, so the result is a range.
/// </summary>
public static class ExpectedCredit
{
    /// <param name="units">The number of credited units in each line.</param>
    public static (decimal Least, decimal Most) Of(AcceptedOrder order, IReadOnlyList<int> units, bool withShipping)
    {
        var request = order.Request;
        var lines = request.Lines;
        var minorUnit = MinorUnit(request.Currency);

        BigInteger InMinorUnits(decimal amount) => new(Math.Round(amount / minorUnit, MidpointRounding.AwayFromZero));

        decimal Adjustment(decimal? discount, decimal? tax)
        {
            var addedTax = request.PricesIncludeTax == true ? 0 : tax ?? 0;
            return addedTax - (discount ?? 0);
        }

        BigInteger OwnPrice(Line line, BigInteger amount) =>
            line.UnitPrice < 0 ? 0 : amount + InMinorUnits(Adjustment(line.DiscountAmount, line.TaxAmount));

        var shippingAdjustment = Adjustment(request.ShippingDiscountAmount, request.ShippingTaxAmount);
        var shipping = Math.Min((request.ShippingAmount ?? 0) + shippingAdjustment, order.Total);
        var goods = InMinorUnits(order.Total - shipping);
        BigInteger[] amounts = [.. lines.Select(line => InMinorUnits(line.Quantity * Math.Max(0, line.UnitPrice)))];
        BigInteger[] ownPrices = [.. lines.Zip(amounts, OwnPrice)];

        // If every line is free but there is tax to pay, each unit gets an equal share.
        BigInteger[] quantities = [.. lines.Select(line => new BigInteger(line.UnitPrice < 0 ? 0 : line.Quantity))];
        var weights = amounts.Any(amount => amount > 0) ? amounts : quantities;
        var shares = ExactShares(goods, ownPrices, weights);
        var credited = Bounds(shares, lines, index => units[index]);
        var others = Bounds(shares, lines, index => lines[index].Quantity - units[index]);

        // The shares add up exactly, so the bounds of the other units also limit the credited ones.
        var least = BigInteger.Max(credited.Least, goods - others.Most);
        var most = BigInteger.Min(credited.Most, goods - others.Least);

        decimal ToMoney(BigInteger minorUnits) => ((decimal)minorUnits * minorUnit) + (withShipping ? shipping : 0);
        return (ToMoney(least), ToMoney(most));
    }

    /// <summary>
    /// Each line's share as a fraction. A line whose part of a discount exceeds its price becomes free, and the other
    /// lines share the rest of that discount.
    /// </summary>
    private static Fractions ExactShares(
        BigInteger goods, BigInteger[] ownPrices, BigInteger[] weights, int freeLines = 0)
    {
        var divisor = BigInteger.Max(1, weights.Aggregate(BigInteger.Add));
        var remainder = goods - ownPrices.Aggregate(BigInteger.Add);
        var dividends = ownPrices.Zip(weights, (price, weight) => (price * divisor) + (remainder * weight)).ToArray();
        var newFreeLines = dividends.Count(dividend => dividend < 0);
        if (newFreeLines == 0)
        {
            return new(dividends, divisor, Slack: freeLines);
        }

        BigInteger[] ZeroForFreeLines(BigInteger[] values) =>
            [.. values.Zip(dividends, (value, dividend) => dividend < 0 ? 0 : value)];

        var nextPrices = ZeroForFreeLines(ownPrices);
        var nextWeights = ZeroForFreeLines(weights);
        var hasWeights = nextWeights.Any(weight => weight > 0);
        return ExactShares(goods, nextPrices, hasWeights ? nextWeights : nextPrices, freeLines + newFreeLines);
    }

    private static (BigInteger Least, BigInteger Most) Bounds(
        Fractions shares, IReadOnlyList<Line> lines, Func<int, int> units)
    {
        var least = BigInteger.Zero;
        var most = BigInteger.Zero;
        foreach (var (index, line) in lines.Index())
        {
            var roundedDown = BigInteger.Max(0, (shares.Dividends[index] / shares.Divisor) - shares.Slack);
            var roundedUp = Ceiling(shares.Dividends[index], shares.Divisor) + shares.Slack;
            least += roundedDown * units(index) / line.Quantity;
            most += Ceiling(roundedUp * units(index), line.Quantity);
        }

        return (least, most);
    }

    private static BigInteger Ceiling(BigInteger dividend, BigInteger divisor) => (dividend + divisor - 1) / divisor;

    private static decimal MinorUnit(string currency) => currency.ToUpperInvariant() switch
    {
        "BIF" or "CLP" or "DJF" or "GNF" or "ISK" or "JPY" or "KMF" or "KRW" or "PYG"
            or "RWF" or "UGX" or "UYI" or "VND" or "VUV" or "XAF" or "XOF" or "XPF" => 1,
        "BHD" or "IQD" or "JOD" or "KWD" or "LYD" or "OMR" or "TND" => 0.001m,
        "CLF" or "UYW" => 0.0001m,
        _ => 0.01m,
    };

    /// <summary>
    /// <c>Slack</c> is the extra rounding error that is allowed, in minor units. Each line that becomes free can cause
    /// one more round of sharing, and so one more rounding.
    /// </summary>
    private sealed record Fractions(BigInteger[] Dividends, BigInteger Divisor, int Slack);
}
