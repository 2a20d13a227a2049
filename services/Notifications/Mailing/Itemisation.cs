namespace Orderflow.Notifications;

/// <summary>Some units of one of the order's lines, with their part of its amount and of its own discount.</summary>
public sealed record Item(OrderLine Line, int Quantity, decimal Amount, decimal Discount)
{
    /// <summary>How many of these units have come back with no refund, and so are still paid for.</summary>
    public int ReturnedWithNoRefund { get; init; }
}

/// <summary>
/// Sorts an order's units into kept, cancelled and returned, at their list prices. The parts of a line add up exactly
/// to the line, so the three lists add up to the order as it was placed. This class does not calculate refunds.
/// </summary>
public sealed class Itemisation
{
    private readonly OrderPlaced _order;
    private readonly Currency _currency;

    public Itemisation(OrderPlaced order, Statement statement)
    {
        _order = order;
        _currency = Currency.Of(order.Currency);
        var cancelled = Quantities(statement.Cancelled);
        var returned = Quantities(statement.Returned);
        var unrefunded = Quantities(statement.ReturnedWithNoRefund);
        foreach (var (index, line) in order.Lines.Index())
        {
            var cancelledUpTo = statement.IsOrderCancelled ? line.Quantity : cancelled.GetValueOrDefault(index);
            var returnedUpTo = cancelledUpTo + returned.GetValueOrDefault(index);
            var kept = Part(line, returnedUpTo, line.Quantity);
            AddUnlessEmpty(Cancelled, Part(line, 0, cancelledUpTo));
            AddUnlessEmpty(Returned, Part(line, cancelledUpTo, returnedUpTo));
            AddUnlessEmpty(Kept, kept with { ReturnedWithNoRefund = unrefunded.GetValueOrDefault(index) });
        }
    }

    public List<Item> Kept { get; } = [];

    public List<Item> Cancelled { get; } = [];

    public List<Item> Returned { get; } = [];

    /// <summary>
    /// The part of the order's discount that no line shows. It is never negative, although a shop's rounding can make
    /// the order's discount smaller than the sum of its lines' discounts.
    /// </summary>
    public decimal OtherDiscount => Math.Max(0, _order.DiscountAmount - LineDiscounts);

    /// <summary>The difference between the shop's total and the sum of the printed figures.</summary>
    public decimal Rounding
    {
        get
        {
            var goods = _order.Lines.Sum(line => line.Amount) - LineDiscounts;
            var addedTax = _order.PricesIncludeTax ? 0 : _order.TaxAmount;
            return _order.Total - (goods + _order.ShippingAmount + addedTax - OtherDiscount);
        }
    }

    public decimal LineDiscounts => _order.Lines.Sum(line => line.DiscountAmount ?? 0);

    public IEnumerable<Item> AsOrdered() => _order.Lines.Select(line => Part(line, 0, line.Quantity));

    public IEnumerable<Item> Of(IEnumerable<Units> parts) =>
        parts.Select(units => Part(_order.Lines[units.Line], 0, units.Quantity));

    private static Dictionary<int, int> Quantities(IEnumerable<Units> parts) =>
        parts.ByLine().ToDictionary(units => units.Line, units => units.Quantity);

    private static void AddUnlessEmpty(List<Item> items, Item item)
    {
        if (item.Quantity > 0)
        {
            items.Add(item);
        }
    }

    /// <summary>Rounds the running total, and not each part, so that the parts lose no cent.</summary>
    private Item Part(OrderLine line, int from, int to)
    {
        decimal AmountOf(int units) => units == line.Quantity ? line.Amount : _currency.Round(units * line.UnitPrice);
        decimal DiscountOf(int units) =>
            line.DiscountAmount is { } discount ? _currency.ShareOf(discount, units, line.Quantity) : 0;

        return new(line, to - from, AmountOf(to) - AmountOf(from), DiscountOf(to) - DiscountOf(from));
    }
}
