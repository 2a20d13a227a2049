using static Orderflow.Inventory.ReservationStatus;

namespace Orderflow.Inventory;

public sealed partial record Reservation
{
    /// <summary>After a restore, sets aside, deducts and restocks what was announced.</summary>
    public static Outcome<Reservation> Recall(Reservation? reservation, Story story, IRows stock)
    {
        var before = reservation ?? Blank(story.Missed[0]);
        var after = story.Missed.Aggregate(before, (known, own) => own switch
        {
            StockRejected fact => known with { Status = Rejected, Holds = [], ShortSkus = [.. fact.ShortSkus] },
            StockReserved { Allocation: null } => known with { Status = Reserved, Holds = Ordered(known) },
            StockReserved { Allocation: { } allocation } => known.With(allocation),
            StockBackordered fact => known.With(fact.Allocation),
            StockAllocated fact => known.With(fact.Allocation),
            StockUnitsSettled fact => known with
            {
                Tally = story.All<OrderUnitsShipped>().Select(order => order.Tally).Concat(story.All<OrderUnitsCancelled>().Select(order => order.Tally)).First(tally => tally.Step == fact.Step),
            },
            StockDeducted => known with { Status = Deducted, Holds = known.Holds ?? Ordered(known), Tally = story.All<OrderShipped>().FirstOrDefault()?.Tally, ShortSkus = [] },
            StockReleased => known with { Status = Released, ShortSkus = [] },
            StockReturned fact => known.With(fact),
            _ => known,
        });
        return Books.Repost(before, after.Status is Reserved or Backordered ? after.Reviewed() : after, stock);

        // A SKU that the restore has lost was tracked, for all that is known.
        IReadOnlyList<Allotment> Ordered(Reservation known) => known.Holds ??
            [.. story.All<OrderPlaced>().Take(1).SelectMany(order => Wanted(order, stock)).Where(line => line.Item?.Tracked != false).Select(line => new Allotment(line.Sku, line.Units))];
    }

    private Reservation With(Allocation allocation) =>
        this with { Status = Reserved, Holds = allocation.Allotments, Weights = allocation.WeightGrams.Count == 0 ? null : allocation.WeightGrams };
}
