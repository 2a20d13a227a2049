using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>
/// Writes our stock levels to one shop, and never adds back a unit that the shop has just sold. It first reads the
/// shop's levels, then polls for every order up to that moment, and only then works out our levels. A later sale shows
/// as a fall in the shop's level, and that fall is subtracted too.
/// </summary>
internal sealed class StockSync(
    Storefront shop,
    IShopClient client,
    PendingSkus queue,
    OrderflowApi api,
    IDbContextFactory<StorefrontsDb> databases,
    StorefrontsSettings settings,
    TimeProvider time)
{
    public async Task RunAsync(List<string> skus, Func<Task> pollOrdersAsync, CancellationToken stopping)
    {
        var readAt = time.GetUtcNow();
        var firstRead = await client.ReadStockAsync(skus, stopping);
        var firstTargets = await FindTargetsAsync(firstRead, readAt, stopping);
        var differing = firstRead
            .Where(stock => firstTargets.TryGetValue(stock.Sku, out var target) && target.ForSale != stock.Available)
            .ToList();

        // A SKU that differs is compared once more later. It goes to the back of the queue, so that it cannot hold up
        // other SKUs if the shop refuses it.
        queue.Remove(skus);
        queue.Add(differing.Select(stock => stock.Sku));
        if (differing is [])
        {
            return;
        }

        await Task.Delay(settings.ListingDelay, time, stopping);
        await pollOrdersAsync();

        var secondRead = await client.ReadStockAsync([.. differing.Select(stock => stock.Sku).Distinct()], stopping);
        var targets = await FindTargetsAsync(differing, readAt, stopping);

        StockWrite ToWrite(ShopStock first, ShopStock second)
        {
            var level = targets.GetValueOrDefault(first.Sku)?.LevelToWrite(first.Available, second.Available);
            return new(second, level ?? second.Available);
        }

        var writes = differing
            .Join(secondRead, first => first.Id, second => second.Id, ToWrite)
            .Where(write => write.Available != write.Current.Available);
        await client.WriteStockAsync([.. writes], stopping);
    }

    /// <summary>Works out the level that each SKU should have. A SKU that we do not track is left out.</summary>
    private async Task<Dictionary<string, StockTarget>> FindTargetsAsync(
        IReadOnlyList<ShopStock> inShop, DateTimeOffset readAt, CancellationToken stopping)
    {
        if (inShop is [])
        {
            return [];
        }

        // The sales are read before our stock. A sale that is placed between the two reads is then subtracted twice,
        // which is safe. In the other order it would not be subtracted at all.
        await using var db = await databases.CreateDbContextAsync(stopping);
        var unplaced = await db.SumUnplacedUnitsAsync(stopping);
        var ourStock = await api.FindStockAsync(inShop.Select(stock => stock.Sku).Distinct(), stopping);

        var skusOfEachRelease = await db.Sales
            .Where(sale => sale.StorefrontId == shop.Id && sale.HeardAt >= readAt && sale.ReleasedAt >= readAt)
            .Select(sale => sale.Skus)
            .ToListAsync(stopping);
        var released = skusOfEachRelease.SelectMany(skus => skus).ToHashSet();

        StockTarget TargetOf(OurStock item)
        {
            var forSale = item.Available - item.Backordered - unplaced.GetValueOrDefault(item.Sku);
            return new(Math.Max(0, forSale), WasReleased: released.Contains(item.Sku));
        }

        return ourStock.Values.Where(item => item.Tracked).ToDictionary(item => item.Sku, TargetOf);
    }
}
