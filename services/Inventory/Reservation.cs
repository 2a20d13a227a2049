using static Orderflow.Inventory.ReservationStatus;

namespace Orderflow.Inventory;

/// <summary><c>Pending</c> has had news of its order, but not the order itself.</summary>
public enum ReservationStatus { Reserved, Rejected, Released, Deducted, Backordered, Pending }

/// <summary>What one order has set aside or waits for: all of its lines, or none. A rule changes only this row, and <see cref="Books"/> the stock.</summary>
public sealed partial record Reservation : OrderRow
{
    public required ReservationStatus Status { get; init; }

    /// <summary>Its tracked units, those that have since left or been cancelled too. Null until the order itself has been heard.</summary>
    public IReadOnlyList<Allotment>? Holds { get; init; }

    /// <summary>Those that it was rejected for, or waits for.</summary>
    public string[] ShortSkus { get; init; } = [];

    /// <summary>Grams a unit, for the carrier.</summary>
    public IReadOnlyDictionary<string, int>? Weights { get; init; }

    /// <summary>The latest word on what has left and what is cancelled.</summary>
    public Tally? Tally { get; init; }

    public static Outcome<Reservation> Reserve(Reservation? reservation, OrderPlaced order, IRows stock) => (reservation ?? Blank(order)) switch
    {
        { Status: Pending } pending => pending.SetAside(order, stock),
        // The news that it shipped came first. The goods are gone, whatever the count says.
        { Status: Deducted, Holds: null } gone => gone.Become(gone with { Holds = AllAtMain(order, stock) }, stock, new StockDeducted(order.OrderId)),
        var known => Outcome.Unchanged(known),
    };

    public static Outcome<Reservation> Follow(Reservation? reservation, OrderUnitsShipped order, IRows stock) => (reservation ?? Blank(order)).Follow(order.Tally, stock);

    public static Outcome<Reservation> Follow(Reservation? reservation, OrderUnitsCancelled order, IRows stock) => (reservation ?? Blank(order)).Follow(order.Tally, stock);

    public static Outcome<Reservation> Deduct(Reservation? reservation, OrderShipped order, IRows stock) => (reservation ?? Blank(order)) switch
    {
        { Status: Pending } pending => new(pending with { Status = Deducted, Tally = order.Tally }),
        { Status: Reserved or Backordered } open => open.Become(open with { Status = Deducted, Tally = order.Tally, ShortSkus = [] }, stock, new StockDeducted(order.OrderId)),
        var known => Outcome.Unchanged(known),
    };

    public static Outcome<Reservation> Release(Reservation? reservation, OrderCancelled order, IRows stock) => (reservation ?? Blank(order)) switch
    {
        // The cancellation overtook the order: remember it, so that the order reserves nothing.
        { Status: Pending } pending => new(pending with { Status = Released }),
        { Status: Reserved or Backordered } open => open.Become(open with { Status = Released, ShortSkus = [] }, stock, new StockReleased(order.OrderId)),
        var known => Outcome.Unchanged(known),
    };

    /// <summary>Its units that have neither left in a parcel nor been cancelled.</summary>
    public IReadOnlyList<Allotment> Rest() => Tally is null ? Holds ?? [] : new Allocation(Holds ?? []).Less(Tally.Shipped, Tally.Cancelled);

    private static Reservation Blank(IEvent order) => new() { OrderId = order.OrderId, Status = Pending };

    /// <summary>Sums the lines of each SKU. A fee or a custom item has none, and touches no stock.</summary>
    private static List<(string Sku, long Units, StockItem? Item)> Wanted(OrderPlaced order, IRows stock) =>
    [
        .. order.Lines.Where(line => line.Sku is not "").AggregateBy(line => line.Sku, 0L, (units, line) => units + line.Quantity)
            .Select(sum => (sum.Key, sum.Value, stock.Find<StockItem>(sum.Key))),
    ];

    private static List<Allotment> AllAtMain(OrderPlaced order, IRows stock) =>
        [.. Wanted(order, stock).Where(line => line.Item is { Tracked: true }).Select(line => new Allotment(line.Sku, line.Units))];

    private Outcome<Reservation> SetAside(OrderPlaced order, IRows stock)
    {
        var cancelled = (Tally?.Cancelled ?? []).ToLookup(units => units.Sku, units => (long)units.Quantity);
        var wanted = Wanted(order, stock).ConvertAll(line => (line.Sku, line.Item, Ordered: line.Units, Units: line.Units - cancelled[line.Sku].Sum()));
        var lacking = wanted.FindAll(line => line.Units > 0 && (line.Item is null || (!order.Backorder && line.Item is { Tracked: true, Backorder: false } && line.Item.Unpromised() < line.Units)));
        if (lacking.Count > 0)
        {
            string[] skus = [.. lacking.Select(line => line.Sku)];
            var reason = lacking.Exists(line => line.Item is null) ? CancellationReasons.UnknownSku : CancellationReasons.OutOfStock;
            return new(this with { Status = Rejected, Holds = [], ShortSkus = skus }, new StockRejected(OrderId, reason, skus));
        }

        // Units that were cancelled already stand as backorders, which cancellations take first.
        var tracked = wanted.FindAll(line => line.Item is { Tracked: true }).ConvertAll(line => (line.Ordered, Need: new Need(line.Item!, Math.Min(line.Units, line.Item!.Unpromised()))));
        var needs = tracked.ConvertAll(line => line.Need);
        var weights = wanted.Where(line => line.Item?.WeightGrams is not null).ToDictionary(line => line.Sku, line => line.Item!.WeightGrams!.Value);
        var held = (this with
        {
            Holds =
            [
                .. Allocator.Allocate(needs, Allocator.Rank(needs.Select(need => need.Item), stock)),
                .. tracked.Where(line => line.Ordered > line.Need.Units).Select(line => new Allotment(line.Need.Item.Sku, line.Ordered - line.Need.Units, Location: null)),
            ],
            Weights = weights.Count == 0 ? null : weights,
        }).Reviewed();
        return Become(held, stock, held.Status == Reserved ? held.AllSetAside() : new StockBackordered(OrderId, held.Allocation()));
    }

    private Outcome<Reservation> Follow(Tally tally, IRows stock) => Status switch
    {
        _ when Tally?.Step >= tally.Step => Outcome.Unchanged(this),
        Pending => new(this with { Tally = tally }, new StockUnitsSettled(OrderId, tally.Step)),
        Reserved or Backordered => Continue(this with { Tally = tally }, stock, new StockUnitsSettled(OrderId, tally.Step)),
        _ => Outcome.Unchanged(this),
    };

    private Outcome<Reservation> Become(Reservation next, IRows stock, params IReadOnlyList<IEvent> news) => Books.Post(this, new(next, news), stock);
}
