using static Orderflow.Inventory.ReservationStatus;

namespace Orderflow.Inventory;

public sealed partial record Reservation
{
    /// <summary>Gives a SKU's available units to the orders that wait for it, in turn. One transaction, so that goods which arrive meanwhile jump no queue.</summary>
    public static Outcome FillBackorders(string sku, IReadOnlyList<Guid> oldestFirst, IRows stock)
    {
        var waiting = oldestFirst.Select(id => stock.Find<Reservation>(id)).ToList();
        if (stock.Find<StockItem>(sku) is not { } item)
        {
            return Outcome.Nothing;
        }

        List<Part> filled = [];
        var ranked = Allocator.Rank([item], stock);
        foreach (var reservation in waiting.OfType<Reservation>().Where(reservation => reservation.Status == Backordered))
        {
            if (Math.Min(item.Available, reservation.Rest().Where(part => part.Sku == sku && part.Location is null).Sum(part => part.Quantity)) is > 0 and var units)
            {
                // Where the order has other units, these can share their parcel.
                var arrived = Allocator.Allocate([new(item, units)], [.. ranked.OrderBy(code => reservation.Rest().All(part => part.Location != code))]);
                item = arrived.Aggregate(item.Hold(null, -units), (held, part) => held.Hold(part.Location, part.Quantity));
                var next = arrived.Aggregate(reservation, (known, part) => known.Filled(part));
                filled.Add(new(reservation.Announce(next, new StockAllocated(next.OrderId, next.Allocation())), null));
            }
        }

        var watched = item.WatchLevel(stock.Now);
        return filled is [] && !item.IsUnwatched ? Outcome.Nothing : watched with { Parts = [.. filled, .. watched.Parts] };
    }

    private Allocation Allocation() => Weights is null ? new(Holds!) : new(Holds!) { WeightGrams = Weights };

    private StockReserved AllSetAside() => new(OrderId)
    {
        Allocation = Weights is null && Holds!.All(part => part.Location == Contracts.Allocation.Main) ? null : Allocation(),
    };

    /// <summary>With the status that its open units give it.</summary>
    private Reservation Reviewed() => Rest().Where(part => part.Location is null).Select(part => part.Sku).ToArray() is [_, ..] awaited
        ? this with { Status = Backordered, ShortSkus = awaited }
        : this with { Status = Reserved, ShortSkus = [] };

    private Outcome<Reservation> Continue(Reservation next, IRows stock, IEvent news) => Books.Post(this, Announce(next, news), stock);

    private Outcome<Reservation> Announce(Reservation next, IEvent news) => next.Reviewed() is var reviewed && (Status, reviewed.Status) is (Backordered, Reserved)
        ? new(reviewed, news, reviewed.AllSetAside())
        : new(reviewed, news);

    private Reservation Filled(Allotment arrived)
    {
        List<Allotment> held = [.. Holds!.Where(part => part.Location is not null)];
        var last = held.FindLastIndex(part => part.Sku == arrived.Sku);
        if (last >= 0 && held[last].Location == arrived.Location)
        {
            held[last] = arrived with { Quantity = held[last].Quantity + arrived.Quantity };
        }
        else
        {
            held.Add(arrived);
        }

        var awaited = Holds!.Where(part => part.Location is null).Select(part => part.Sku == arrived.Sku ? part with { Quantity = part.Quantity - arrived.Quantity } : part);
        return this with { Holds = [.. held, .. awaited.Where(part => part.Quantity > 0)] };
    }
}
