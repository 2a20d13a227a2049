using System.Numerics;

namespace Orderflow.Orders;

/// <summary>
/// What each unit of an order was paid for: its price, less its share of discounts and vouchers, plus its share of added tax.
/// Shares are whole minor units, and sum exactly to the total less the shipping.
/// </summary>
public sealed class Shares
{
    private readonly OrderContent _order;
    private readonly decimal _minorUnit;
    private readonly decimal _shipping;
    private readonly BigInteger[] _ofLine;

    public Shares(OrderContent order)
    {
        (_order, _minorUnit) = (order, new decimal(1, 0, 0, isNegative: false, (byte)Currency.Of(order.Currency).Decimals));

        // A discount that exceeds the goods has paid for some of the shipping.
        _shipping = Math.Min(order.ShippingAmount, order.Total);
        var isPriced = order.Lines.Any(line => line.Amount > 0);
        _ofLine = Split(InMinorUnits(order.Total - _shipping), [.. order.Lines.Select(line => IsVoucher(line) ? 0 : isPriced ? InMinorUnits(line.Amount) : line.Quantity)]);
    }

    /// <summary>It has no share of its own: it lowers the others'.</summary>
    public static bool IsVoucher(OrderLine line) => line.UnitPrice < 0;

    /// <summary>What the buyer does not owe, given each line's units that are cancelled and that are returned for a refund.</summary>
    public decimal CreditFor(Func<int, int> cancelled, Func<int, int> refunded)
    {
        var lines = _order.Lines.Index().ToList();
        var goods = lines.Aggregate(BigInteger.Zero, (sum, line) => sum + OfUnits(line.Index, cancelled(line.Index) + refunded(line.Index)));
        var packed = lines.FindAll(line => _order.Delivery != Deliveries.None && line.Item.RequiresShipping && !IsVoucher(line.Item));
        var nothingLeaves = packed is not [] && packed.TrueForAll(line => cancelled(line.Index) == line.Item.Quantity);
        return ((decimal)goods * _minorUnit) + (nothingLeaves ? _shipping : 0);
    }

    /// <summary>By largest remainder, so that no minor unit is lost or made.</summary>
    private static BigInteger[] Split(BigInteger whole, BigInteger[] weights)
    {
        var sum = BigInteger.Max(1, weights.Aggregate(BigInteger.Add));
        var parts = Array.ConvertAll(weights, weight => whole * weight / sum);
        var leftOver = (int)BigInteger.Min(weights.Length, whole - parts.Aggregate(BigInteger.Add));
        foreach (var (index, _) in weights.Index().OrderByDescending(weight => whole * weight.Item % sum).Take(leftOver))
        {
            parts[index]++;
        }

        return parts;
    }

    /// <summary>The running sum is rounded, not each unit, so a line's last unit makes its share whole.</summary>
    private BigInteger OfUnits(int line, int units) => ((2 * _ofLine[line] * units) + _order.Lines[line].Quantity) / (2 * _order.Lines[line].Quantity);

    private BigInteger InMinorUnits(decimal amount) => new(amount / _minorUnit);
}
