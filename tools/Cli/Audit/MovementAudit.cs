using System.Collections.Concurrent;
using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>Holds Inventory's movements against its stock and against the orders. The SKUs must be at rest.</summary>
public static class MovementAudit
{
    public static async Task<IReadOnlyList<Finding>> CheckAsync(OrderflowClient api, Books books, Expectations expected)
    {
        var movements = new ConcurrentDictionary<string, IReadOnlyList<Movement>>();
        await Parallel.ForEachAsync(
            books.Stock.Where(level => expected.UnitsIn.ContainsKey(level.Sku)),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (level, _) => movements[level.Sku] = await api.MovementsAsync(level.Sku));
        return [.. Check(books, movements)];
    }

    public static IEnumerable<Finding> Check(Books books, IReadOnlyDictionary<string, IReadOnlyList<Movement>> movements)
    {
        var shipped = books.Orders.SelectMany(order => order.Lines.Select(line => new OrderUnits(order.Id, line.Sku, null, order.ShippedOf(line)))).ToLookup(units => units.Sku);
        var packed = books.Shipments.SelectMany(OrderUnits.PackedIn).ToLookup(units => units.Sku);
        var restocked = books.Returns.SelectMany(OrderUnits.RestockedBy).ToLookup(units => units.Sku);
        return books.Stock.Where(level => movements.ContainsKey(level.Sku)).SelectMany(level =>
            CheckSums(level, movements[level.Sku]).Concat(CheckOrders(level.Sku, movements[level.Sku], shipped[level.Sku], packed[level.Sku], restocked[level.Sku]))
                .Select(problem => new Finding(Rule.Movements, $"SKU {level.Sku}", problem)));
    }

    private static IEnumerable<string> CheckSums(StockLevel level, IReadOnlyList<Movement> ledger) =>
        from location in level.Locations.Select(place => place.Location).Union(ledger.Select(movement => movement.Location))
        let onHand = level.Locations.Where(place => place.Location == location).Sum(place => place.OnHand)
        let sum = ledger.Where(movement => movement.Location == location).Sum(movement => movement.Delta)
        where sum != onHand
        select $"has {onHand} on hand at {location}, but its movements sum to {sum}";

    private static IEnumerable<string> CheckOrders(
        string sku, IReadOnlyList<Movement> ledger, IEnumerable<OrderUnits> shipped, IEnumerable<OrderUnits> packed, IEnumerable<OrderUnits> restocked)
    {
        List<OrderUnits> taken = [.. OrderUnits.Moved(sku, ledger, "shipped").Select(units => units with { Quantity = -units.Quantity })];
        var inLedger = taken.Select(units => units.OrderId).ToHashSet();

        // What left before the ledger began is inside its opening figure.
        var miscounted = OrderUnits.Differences(shipped, taken.Select(units => units with { Location = null }))
            .Where(sale => ledger is not [{ Cause: "opening" }, ..] || inLedger.Contains(sale.OrderId)).ToList();
        var counted = inLedger.Except(miscounted.Select(sale => sale.OrderId)).ToHashSet();
        return
        [
            .. miscounted.Select(sale => $"has {sale.Found} taken for order {sale.OrderId}, which shipped {sale.Expected}"),

            // Units that go into no parcel are taken too, so a location may have given more than its parcels hold.
            .. OrderUnits.Differences(packed, taken).Where(sale => sale.Found < sale.Expected && counted.Contains(sale.OrderId))
                .Select(sale => $"has {sale.Found} taken at {sale.Location} for order {sale.OrderId}, whose parcels took {sale.Expected} from there"),
            .. OrderUnits.Differences(restocked, OrderUnits.Moved(sku, ledger, "returned"))
                .Select(back => $"has {back.Found} put back at {back.Location} for order {back.OrderId}, whose returns brought {back.Expected} there"),
        ];
    }
}
