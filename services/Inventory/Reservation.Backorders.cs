using static Orderflow.Inventory.ReservationStatus;

namespace Orderflow.Inventory;

/// <summary>A unit that is held with no location is on backorder.</summary>
public sealed partial record Reservation
{
    /// <summary>Gives a SKU's available units to the orders that wait for it, oldest first.</summary>
    public static Outcome FillBackorders(string sku, IReadOnlyList<Guid> oldestFirst, IRows stock)
    {
        var reservations = oldestFirst.Select(id => stock.Find<Reservation>(id)).OfType<Reservation>().ToList();
        if (stock.Find<StockItem>(sku) is not { } item)
        {
            return Outcome.Nothing;
        }

        List<Part> filled = [];
        var ranked = Allocator.Rank([item], stock);
        foreach (var reservation in reservations.Where(reservation => reservation.Status == Backordered))
        {
            var open = reservation.OpenUnits();
            var awaited = open.Where(part => part.Sku == sku && part.Location is null).Sum(part => part.Quantity);
            var units = Math.Min(item.Available, awaited);
            if (units <= 0)
            {
                continue;
            }

            // A location where the order has other units comes first, so that they can share a parcel.
            var preferred = ranked.OrderByDescending(location => open.Any(part => part.Location == location));
            var next = reservation;
            foreach (var part in Allocator.Allocate([new(item, units)], [.. preferred]))
            {
                item = item.Hold(location: null, -part.Quantity).Hold(part.Location, part.Quantity);
                next = next.WithArrived(part);
            }

            var allocated = new StockAllocated(next.OrderId, next.Allocation());
            filled.Add(new(reservation.ChangeOpenUnits(next, allocated), TraceParent: null));
        }

        if (filled is [])
        {
            return Outcome.Nothing;
        }

        var stored = item.CheckLowStock(stock.Now);
        return stored with { Parts = [.. filled, .. stored.Parts] };
    }

    private Allocation Allocation() => Weights is null ? new(Holds!) : new(Holds!) { WeightGrams = Weights };

    /// <summary>
    /// The event leaves the allocation out if it says nothing new: all at <c>main</c>, with no weights.
    /// </summary>
    private StockReserved ReservedEvent()
    {
        var isPlain = Weights is null && Holds!.All(part => part.Location == Contracts.Allocation.Main);
        return new(OrderId) { Allocation = isPlain ? null : Allocation() };
    }

    private Reservation WithStatusOfOpenUnits()
    {
        string[] awaited = [.. OpenUnits().Where(part => part.Location is null).Select(part => part.Sku)];
        return this with { Status = awaited is [] ? Reserved : Backordered, ShortSkus = awaited };
    }

    /// <summary>Also publishes <c>stock.reserved</c> if the change has ended the last backorder.</summary>
    private Outcome<Reservation> ChangeOpenUnits(Reservation changed, IEvent published)
    {
        var next = changed.WithStatusOfOpenUnits();
        return Status == Backordered && next.Status == Reserved
            ? new(next, published, next.ReservedEvent())
            : new(next, published);
    }

    /// <summary>Moves units from backorder to the location where they have arrived.</summary>
    private Reservation WithArrived(Allotment arrived)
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

        var awaited = Holds!
            .Where(part => part.Location is null)
            .Select(part => part.Sku == arrived.Sku ? part with { Quantity = part.Quantity - arrived.Quantity } : part)
            .Where(part => part.Quantity > 0);
        return this with { Holds = [.. held, .. awaited] };
    }
}
