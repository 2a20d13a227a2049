using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>Units of a SKU that left a location, or came back to it, for one order.</summary>
public sealed record OrderUnits(Guid OrderId, string Sku, string? Location, long Quantity)
{
    public static IEnumerable<OrderUnits> ShippedIn(Order order) =>
        order.Lines.Select(line => new OrderUnits(order.Id, line.Sku, Location: null, order.ShippedOf(line)));

    public static IEnumerable<OrderUnits> RestockedBy(Return returned) => returned.Lines
        .Where(line => returned.Location is not null && line.Sku is not "")
        .Select(line => new OrderUnits(returned.OrderId, line.Sku, returned.Location, line.Quantity));

    public static IEnumerable<OrderUnits> PackedIn(Shipment shipment) => (shipment.Parcels ?? [])
        .Where(parcel => parcel.Status != "booking")
        .SelectMany(parcel => parcel.Lines)
        .Select(line => new OrderUnits(shipment.OrderId, line.Sku, line.Location, line.Quantity));

    public static IEnumerable<OrderUnits> Moved(string sku, IEnumerable<Movement> ledger, string cause) => ledger
        .Where(movement => movement.Cause == cause)
        .Select(movement => new OrderUnits(movement.OrderId ?? Guid.Empty, sku, movement.Location, movement.Delta));

    /// <summary>Sums each list by order, SKU and location, and returns the sums that differ.</summary>
    public static IEnumerable<(Guid OrderId, string? Location, long Expected, long Found)> Differences(
        IEnumerable<OrderUnits> expected, IEnumerable<OrderUnits> found)
    {
        var expectedEntries = expected.Select(units => (Units: units, Expected: units.Quantity, Found: 0L));
        var foundEntries = found.Select(units => (Units: units, Expected: 0L, Found: units.Quantity));
        return expectedEntries.Concat(foundEntries)
            .GroupBy(entry => (entry.Units.OrderId, entry.Units.Sku, entry.Units.Location))
            .Select(group => (
                group.Key.OrderId,
                group.Key.Location,
                Expected: group.Sum(entry => entry.Expected),
                Found: group.Sum(entry => entry.Found)))
            .Where(sums => sums.Expected != sums.Found);
    }
}
