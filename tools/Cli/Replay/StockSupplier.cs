using System.Collections.Concurrent;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Spectre.Console;

namespace Orderflow.Cli.Replay;

/// <summary>Adds the stock that a replay's orders need.</summary>
/// <param name="opening">The records before the replay.</param>
internal sealed class StockSupplier(OrderflowClient api, Books opening, ParallelOptions concurrency)
{
    // With spare units, a unit that is deducted twice shows in the count. Without them the count would stop at zero.
    private const int SpareUnits = 10;

    /// <summary>Returns, for each tracked SKU, all units that have ever gone into stock.</summary>
    /// <param name="newInvoices">The invoices that are not on record yet. Only they need stock.</param>
    public async Task<IReadOnlyDictionary<string, long>> SupplyAsync(
        List<Invoice> invoices, List<Invoice> newInvoices, ProgressTask bar)
    {
        var products = invoices.SelectMany(invoice => invoice.Lines).DistinctBy(line => line.Sku).ToList();
        var needed = Books.Units(newInvoices.SelectMany(invoice => invoice.Lines));
        var levels = opening.Stock.ToDictionary(level => level.Sku);
        var shippedEarlier = opening.UnitsOut();
        var returnedEarlier = opening.UnitsBack();
        var unitsIn = new ConcurrentDictionary<string, long>();

        bar.MaxValue = Math.Max(1, products.Count);
        await Parallel.ForEachAsync(products, concurrency, async (product, _) =>
        {
            var sku = product.Sku;
            var level = levels.GetValueOrDefault(sku);
            if (level is null || level.Tracked)
            {
                var supplied = await TopUpAsync(product, level, needed.GetValueOrDefault(sku));
                var withBuyers = shippedEarlier.GetValueOrDefault(sku) - returnedEarlier.GetValueOrDefault(sku);
                unitsIn[sku] = withBuyers + (level?.OnHand ?? 0) + supplied;
            }

            bar.Increment(1);
        });
        return unitsIn;
    }

    /// <summary>Creates the SKU if it is unknown, and returns how many units were added.</summary>
    private async Task<long> TopUpAsync(Line product, StockLevel? level, long needed)
    {
        var missing = Math.Max(0, needed + SpareUnits - (level?.Available ?? 0));
        if (level is null)
        {
            await api.PutStockAsync(product.Sku, missing, product.Description);
        }
        else if (missing > 0)
        {
            await api.AdjustStockAsync(product.Sku, missing, "Supplied for a replay");
        }

        return missing;
    }
}
