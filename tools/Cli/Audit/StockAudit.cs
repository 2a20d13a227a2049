using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>Holds each SKU's figures against what went in and out, and against the open reservations.</summary>
internal static class StockAudit
{
    public static IEnumerable<Finding> Check(Books books, Expectations expected, Dictionary<Guid, OrderFile> files)
    {
        var levels = books.Stock.ToLookup(level => level.Sku);
        var (unitsOut, unitsBack) = (books.UnitsOut(), books.UnitsBack());
        var accepted = expected.Orders.Select(order => order.Id).ToHashSet();
        var others = files.Values.Where(file => !accepted.Contains(file.Order.Id) && !file.Order.HasEnded() && file.Reservations is [{ Status: "reserved" or "backordered" }]).ToList();
        var held = others.SelectMany(HeldFor).ToLookup(units => units.Sku);
        var open = others.SelectMany(OpenIn).ToLookup(units => units.Sku);

        foreach (var (sku, unitsIn) in expected.UnitsIn)
        {
            if (levels[sku].ToArray() is not [var level])
            {
                yield return new(Rule.Stock, $"SKU {sku}", $"is on record {levels[sku].Count()} times, expected once");
                continue;
            }

            var (shipped, back) = (unitsOut.GetValueOrDefault(sku), unitsBack.GetValueOrDefault(sku));
            if (unitsIn + back != shipped + level.OnHand || level.OnHand < 0)
            {
                yield return new(Rule.Stock, $"SKU {sku}", $"{unitsIn} went in and {back} came back, but {shipped} went out and {level.OnHand} are on hand");
            }
            else if (level.Locations.Any(place => place.OnHand < 0) || (level.Locations.Sum(place => place.OnHand), level.Locations.Sum(place => place.Reserved)) != (level.OnHand, level.Reserved))
            {
                var places = level.Locations.Select(place => $"{place.OnHand} and {place.Reserved} at {place.Location}");
                yield return new(Rule.Stock, $"SKU {sku}", $"has {level.OnHand} on hand and {level.Reserved} reserved, but {string.Join(", ", places)}");
            }

            foreach (var problem in CheckHolds(level, [.. held[sku]], open[sku]))
            {
                yield return new(Rule.Reservations, $"SKU {sku}", problem);
            }
        }
    }

    private static IEnumerable<string> CheckHolds(StockLevel level, OrderUnits[] held, IEnumerable<OrderUnits> open) =>
    [
        .. from location in level.Locations.Select(place => (string?)place.Location).Union(held.Select(units => units.Location)).Union([null])
           let found = location is null ? level.Backordered : level.Locations.Where(place => place.Location == location).Sum(place => place.Reserved)
           let due = held.Where(units => units.Location == location).Sum(units => units.Quantity)
           where found != due
           select $"has {found} {(location is null ? "on backorder" : $"reserved at {location}")}, expected {due}",
        .. OrderUnits.Differences(open, held.Select(units => units with { Location = null }))
            .Select(order => $"has {order.Found} reserved or on backorder for order {order.OrderId}, which has {order.Expected} open"),
    ];

    private static IEnumerable<OrderUnits> OpenIn(OrderFile file) => file.Order.Lines.Select(line => new OrderUnits(file.Order.Id, line.Sku, null, file.Order.OpenOf(line)));

    private static IEnumerable<OrderUnits> HeldFor(OrderFile file) =>
        file.Reservations[0].Open?.Select(units => new OrderUnits(file.Order.Id, units.Sku, units.Location, units.Quantity))
        ?? OpenIn(file).Select(units => units with { Location = StockLevel.Main });
}
