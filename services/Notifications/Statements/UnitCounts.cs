namespace Orderflow.Notifications;

public static class UnitCounts
{
    public static long Total(this IEnumerable<Units> parts) => parts.Sum(units => (long)units.Quantity);

    /// <summary>One entry for each line, in the order of the lines.</summary>
    public static IReadOnlyList<Units> ByLine(this IEnumerable<Units> parts) =>
    [
        .. parts
            .GroupBy(units => units.Line)
            .Select(line => new Units(line.Key, line.First().Sku, line.Sum(units => units.Quantity)))
            .OrderBy(units => units.Line),
    ];

    /// <summary>
    /// How many of the order's units go into parcels, including those that have shipped. Cancelled units do not count,
    /// and neither does a fee, a download or a voucher.
    /// </summary>
    public static long UnitsToShip(this OrderPlaced order, IEnumerable<Units> cancelled)
    {
        var noLineRequiresShipping = !order.Lines.Any(line => line.RequiresShipping);
        bool IsPacked(OrderLine line) => line.UnitPrice >= 0 && (line.RequiresShipping || noLineRequiresShipping);

        var ordered = order.Lines.Where(IsPacked).Sum(line => (long)line.Quantity);
        return ordered - cancelled.Where(units => IsPacked(order.Lines[units.Line])).Total();
    }

    /// <summary>Whether the order is from before version 1.2, when Notifications tracked no units or credits.</summary>
    public static bool IsFromBeforeUpgrade(this OrderPlaced order) => order.Taxes is null;
}
