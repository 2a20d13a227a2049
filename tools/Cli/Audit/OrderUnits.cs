using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>Units of a SKU that left a location, or came back to it, for one order.</summary>
public sealed record OrderUnits(Guid OrderId, string Sku, string? Location, long Quantity)
{
    public static IEnumerable<OrderUnits> RestockedBy(Return parcel) => parcel.Lines
        .Where(line => parcel.Location is not null && line.Sku is not "").Select(line => new OrderUnits(parcel.OrderId, line.Sku, parcel.Location, line.Quantity));

    public static IEnumerable<OrderUnits> PackedIn(Shipment shipment) => (shipment.Parcels ?? []).Where(parcel => parcel.Status != "booking")
        .SelectMany(parcel => parcel.Lines).Select(line => new OrderUnits(shipment.OrderId, line.Sku, line.Location, line.Quantity));

    public static IEnumerable<OrderUnits> Moved(string sku, IEnumerable<Movement> ledger, string cause) =>
        ledger.Where(movement => movement.Cause == cause).Select(movement => new OrderUnits(movement.OrderId ?? Guid.Empty, sku, movement.Location, movement.Delta));

    /// <summary>Each order, SKU and location of which the two lists have different sums.</summary>
    public static IEnumerable<(Guid OrderId, string? Location, long Expected, long Found)> Differences(IEnumerable<OrderUnits> expected, IEnumerable<OrderUnits> found) =>
        expected.Select(units => (Units: units, IsFound: false)).Concat(found.Select(units => (Units: units, IsFound: true)))
            .GroupBy(entry => entry.Units with { Quantity = 0 }, (key, alike) => (
                key.OrderId, key.Location,
                Expected: alike.Sum(entry => entry.IsFound ? 0 : entry.Units.Quantity), Found: alike.Sum(entry => entry.IsFound ? entry.Units.Quantity : 0)))
            .Where(sums => sums.Expected != sums.Found);
}
