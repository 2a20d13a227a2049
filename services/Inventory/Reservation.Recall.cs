using static Orderflow.Inventory.ReservationStatus;

namespace Orderflow.Inventory;

public sealed partial record Reservation
{
    /// <summary>
    /// After a restore, rebuilds the reservation from the events that Inventory had already published.
    /// </summary>
    public static Outcome<Reservation> Recall(Reservation? reservation, Story history, IRows stock)
    {
        var before = reservation ?? Blank(history.Missed[0]);
        var after = history.Missed.Aggregate(before, (known, missed) => known.Apply(missed, history, stock));
        var isOpen = after.Status is Reserved or Backordered;
        return StockPosting.Repost(before, isOpen ? after.WithStatusOfOpenUnits() : after, stock);
    }

    private static Tally TallyAt(int step, Story history)
    {
        var shipped = history.All<OrderUnitsShipped>().Select(order => order.Tally);
        var cancelled = history.All<OrderUnitsCancelled>().Select(order => order.Tally);
        return shipped.Concat(cancelled).First(tally => tally.Step == step);
    }

    /// <summary>A SKU that the restore has lost counts as tracked.</summary>
    private static List<Allotment> OrderedUnits(Story history, IRows stock) =>
    [
        .. history.All<OrderPlaced>().Take(1)
            .SelectMany(order => DemandsOf(order, stock))
            .Where(demand => demand.Item?.Tracked != false)
            .Select(demand => new Allotment(demand.Sku, demand.Ordered)),
    ];

    private Reservation Apply(IEvent missed, Story history, IRows stock) => missed switch
    {
        StockRejected rejected => this with { Status = Rejected, Holds = [], ShortSkus = [.. rejected.ShortSkus] },
        StockReserved { Allocation: null } =>
            this with { Status = Reserved, Holds = Holds ?? OrderedUnits(history, stock) },
        StockReserved { Allocation: { } allocation } => With(allocation),
        StockBackordered backordered => With(backordered.Allocation),
        StockAllocated allocated => With(allocated.Allocation),
        StockUnitsSettled settled => this with { Tally = TallyAt(settled.Step, history) },
        StockDeducted => this with
        {
            Status = Deducted,
            Holds = Holds ?? OrderedUnits(history, stock),
            Tally = history.All<OrderShipped>().FirstOrDefault()?.Tally,
            ShortSkus = [],
        },
        StockReleased => this with { Status = Released, ShortSkus = [] },
        StockReturned returned => With(returned),
        _ => this,
    };

    private Reservation With(Allocation allocation) => this with
    {
        Status = Reserved,
        Holds = allocation.Allotments,
        Weights = allocation.WeightGrams.Count == 0 ? null : allocation.WeightGrams,
    };
}
