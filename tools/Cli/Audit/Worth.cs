using System.Numerics;
using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>
/// What some of an order's units were paid for, worked out from the request and not by Orders' code. Discounts, vouchers and added tax
/// are shared by price. The rule leaves open which way a line's share is rounded, and which way a part of a line's, so the answer is a range.
/// </summary>
public static class Worth
{
    /// <summary><paramref name="units"/> has a count for each line.</summary>
    public static (decimal Least, decimal Most) Of(AcceptedOrder order, IReadOnlyList<int> units, bool withShipping)
    {
        var (lines, minorUnit) = (order.Request.Lines, MinorUnit(order.Request.Currency));
        var shipping = Math.Min(order.Request.ShippingAmount ?? 0, order.Total);
        var goods = new BigInteger((order.Total - shipping) / minorUnit);
        BigInteger[] prices = [.. lines.Select(line => new BigInteger(Math.Round(line.Quantity * Math.Max(0, line.UnitPrice) / minorUnit, MidpointRounding.AwayFromZero)))];

        // Where all is free but there is tax to pay, every unit bears the same.
        var weights = prices.Any(price => price > 0) ? prices : [.. lines.Select(line => new BigInteger(line.UnitPrice < 0 ? 0 : line.Quantity))];
        var these = Bounds(goods, weights, lines, index => units[index]);
        var rest = Bounds(goods, weights, lines, index => lines[index].Quantity - units[index]);

        // The shares sum exactly, so the rest bounds these too.
        return (Money(BigInteger.Max(these.Least, goods - rest.Most)), Money(BigInteger.Min(these.Most, goods - rest.Least)));

        decimal Money(BigInteger minorUnits) => ((decimal)minorUnits * minorUnit) + (withShipping ? shipping : 0);
    }

    private static (BigInteger Least, BigInteger Most) Bounds(BigInteger goods, BigInteger[] weights, IReadOnlyList<Line> lines, Func<int, int> units)
    {
        var all = BigInteger.Max(1, weights.Aggregate(BigInteger.Add));
        var (least, most) = (BigInteger.Zero, BigInteger.Zero);
        foreach (var (index, line) in lines.Index())
        {
            least += goods * weights[index] / all * units(index) / line.Quantity;
            most += Ceiling(Ceiling(goods * weights[index], all) * units(index), line.Quantity);
        }

        return (least, most);
    }

    private static BigInteger Ceiling(BigInteger dividend, BigInteger divisor) => (dividend + divisor - 1) / divisor;

    private static decimal MinorUnit(string currency) => currency.ToUpperInvariant() switch
    {
        "BIF" or "CLP" or "DJF" or "GNF" or "ISK" or "JPY" or "KMF" or "KRW" or "PYG" or "RWF" or "UGX" or "UYI" or "VND" or "VUV" or "XAF" or "XOF" or "XPF" => 1,
        "BHD" or "IQD" or "JOD" or "KWD" or "LYD" or "OMR" or "TND" => 0.001m,
        "CLF" or "UYW" => 0.0001m,
        _ => 0.01m,
    };
}
