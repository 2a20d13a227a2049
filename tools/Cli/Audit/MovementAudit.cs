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
        var shipped = books.Orders.Where(order => order.HasShipped())
            .SelectMany(order => Books.Units(order.Lines).Select(units => (Sku: units.Key, order.Id, Units: units.Value))).ToLookup(sale => sale.Sku);
        foreach (var level in books.Stock.Where(level => movements.ContainsKey(level.Sku)))
        {
            var ledger = movements[level.Sku];
            if (ledger.Sum(movement => movement.Delta) is var sum && sum != level.OnHand)
            {
                yield return new(Rule.Movements, $"SKU {level.Sku}", $"has {level.OnHand} on hand, but its movements sum to {sum}");
            }

            var sold = shipped[level.Sku].ToDictionary(sale => sale.Id, sale => sale.Units);
            var taken = ledger.Where(movement => movement.Cause == "shipped")
                .AggregateBy(movement => movement.OrderId ?? Guid.Empty, 0L, (units, movement) => units - movement.Delta).ToDictionary();

            // What left before the ledger began is inside its opening figure.
            foreach (var order in ledger is [{ Cause: "opening" }, ..] ? taken.Keys : taken.Keys.Union(sold.Keys))
            {
                if (taken.GetValueOrDefault(order) != sold.GetValueOrDefault(order))
                {
                    yield return new(
                        Rule.Movements, $"SKU {level.Sku}", $"has {taken.GetValueOrDefault(order)} taken for order {order}, which shipped {sold.GetValueOrDefault(order)}");
                }
            }
        }
    }
}
