namespace Orderflow.Notifications;

/// <summary>What a <c>shipped</c> mail is about, if not the whole order. <c>Shipped</c> and <c>Cancelled</c> are the order's units so far.</summary>
public sealed record Portion(long Shipped, IReadOnlyList<Units> Cancelled)
{
    /// <summary>Null if all that was not cancelled left at once.</summary>
    public int? Parcel { get; init; }

    public IReadOnlyList<Units> InParcel { get; init; } = [];

    /// <summary>What the buyer is not charged. A parcel's event does not say.</summary>
    public decimal Credit { get; init; }

    /// <summary>The order has changed since the parcel left, so its address may not be the parcel's.</summary>
    public bool IsOrderChanged { get; init; }

    public static Portion Of(ShipmentParcelDispatched parcel) => Of(parcel.Tally) with
    {
        Parcel = parcel.Parcel,
        InParcel = [.. parcel.Lines.GroupBy(units => units.Line, (line, alike) => new Units(line, alike.First().Sku, alike.Sum(units => units.Quantity))).OrderBy(units => units.Line)],
    };

    public static Portion? Of(OrderShipped order) => order.Tally is null ? null : Of(order.Tally) with { Credit = order.Credits?.Sum(credit => credit.Amount) ?? 0 };

    public IEnumerable<OrderLine> LinesOf(OrderPlaced order)
    {
        var cancelled = Cancelled.ToLookup(units => units.Line, units => units.Quantity);
        return Priced(order, Parcel is not null ? InParcel : order.Lines.Select((line, index) => new Units(index, line.Sku, line.Quantity - cancelled[index].Sum())));
    }

    public IEnumerable<OrderLine> CancelledOf(OrderPlaced order) => Priced(order, Cancelled);

    /// <summary>Whether goods were still open when the parcel left. A fee, a download or a voucher goes into no parcel.</summary>
    public bool LeavesMoreOf(OrderPlaced order)
    {
        var isAllHandedOver = !order.Lines.Any(line => line.RequiresShipping);
        bool IsPacked(OrderLine line) => line.UnitPrice >= 0 && (line.RequiresShipping || isAllHandedOver);
        long Count(IEnumerable<OrderLine> lines) => lines.Where(IsPacked).Sum(line => (long)line.Quantity);
        return Parcel is not null && Count(order.Lines) - Count(CancelledOf(order)) > Shipped;
    }

    private static Portion Of(Tally tally) => new(tally.Shipped.Sum(units => (long)units.Quantity), tally.Cancelled);

    private static IEnumerable<OrderLine> Priced(OrderPlaced order, IEnumerable<Units> parts) =>
        from units in parts
        where units.Quantity > 0
        let line = order.Lines[units.Line]
        select line with { Quantity = units.Quantity, Amount = Currency.Of(order.Currency).Round(units.Quantity * line.UnitPrice) };
}
