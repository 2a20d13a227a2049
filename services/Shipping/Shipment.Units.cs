namespace Orderflow.Shipping;

/// <summary>Where a shipment's units are: at a location, on backorder, in a parcel, or cancelled.</summary>
public sealed partial record Shipment
{
    /// <summary>Records where backordered goods have arrived, so that those units can leave.</summary>
    public static Outcome<Shipment> Allocate(Shipment? shipment, StockAllocated stock, DispatchMode mode)
    {
        var known = shipment ?? Blank(stock);
        return known.WithAllocation(stock.Allocation).Advance(mode);
    }

    /// <summary>The units that are neither in a parcel nor cancelled.</summary>
    public OpenUnits Open()
    {
        PickedUnits[] packed = [.. Parcels.SelectMany(parcel => parcel.Lines)];
        return new(Consignment!, Allocation, packed, CancelledUnits());
    }

    /// <summary>One entry for each line that has cancelled units.</summary>
    public IReadOnlyList<Units> CancelledUnits() =>
    [
        .. MadeCancellations
            .SelectMany(cancellation => cancellation.Lines)
            .GroupBy(units => units.Line)
            .Select(line => line.First() with { Quantity = line.Sum(units => units.Quantity) })
            .OrderBy(units => units.Line),
    ];

    private static long CountBackorders(Allocation allocation) =>
        allocation.Allotments.Where(part => part.Location is null).Sum(part => part.Quantity);

    /// <summary>Allocations may arrive in any order. The one with the fewest backorders is the newest.</summary>
    private Shipment WithAllocation(Allocation? received)
    {
        if (received is null)
        {
            return this;
        }

        var isNewer = Allocation is null || CountBackorders(received) < CountBackorders(Allocation);
        return isNewer ? this with { Allocation = received } : this;
    }

    private Tally CurrentTally()
    {
        var left = Parcels.Where(parcel => parcel.Status != ParcelStatus.Booking).ToList();
        var cancellationIds = MadeCancellations.Select(cancellation => cancellation.Id).ToList();
        return new(
            Step: left.Count + cancellationIds.Count,
            Shipped: OpenUnits.Summed(left.SelectMany(parcel => parcel.Lines)),
            Cancelled: CancelledUnits(),
            Cancellations: cancellationIds,
            Parcels: left.Count(parcel => !parcel.IsWhole));
    }

    /// <summary>The events of an order that leaves complete, in at most one parcel, have no tally.</summary>
    private Tally? TallyUnlessWhole()
    {
        var isWhole = Parcels is [] or [{ IsWhole: true }] && CancelledUnits() is [];
        return isWhole ? null : CurrentTally();
    }
}
