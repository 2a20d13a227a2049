using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>
/// Polls one shop and writes its stock. It reads the shop's figures first, then hears every order up to that moment, and only
/// then works out ours. What the shop sells meanwhile shows as a fall in its figure, and stays taken off.
/// </summary>
public sealed class Round(
    Storefront shop, Platforms platforms, BackOffice office, IDbContextFactory<StorefrontsDb> databases, Writer writer, StorefrontsSettings settings, ILogger<Round> log) : Loop(log)
{
    private static readonly TimeSpan Pace = TimeSpan.FromSeconds(1);

    private readonly IShopClient _client = platforms.ClientOf(shop)!;
    private readonly StockChanges _changes = new(office, databases);
    private DateTimeOffset _polledAt;

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var skus = shop.WriteStock ? await _changes.NextAsync(stopping) : [];
        var pause = Pace;
        if (skus.Count > 0 || _polledAt + settings.PollInterval <= Clock.Now)
        {
            (DateTimeOffset? Until, string? Error) result = default;
            try
            {
                result.Until = await SyncAsync(skus, stopping);
            }
            catch (ShopException refusal)
            {
                (result.Error, pause) = (refusal.Message, TimeSpan.FromSeconds(Math.Min(30, settings.PollInterval.TotalSeconds)));
            }

            await writer.WriteAsync(rows => rows.Find<SyncStatus>(shop.Id)?.After(shop, result.Until, _changes.Behind, result.Error, rows) ?? Outcome.Nothing, stopping);
        }

        await Task.Delay(pause, stopping);
    }

    private async Task<DateTimeOffset?> SyncAsync(List<string> skus, CancellationToken stopping)
    {
        // A write, so that a restored database has caught up before anything is done by it.
        if (await writer.WriteAsync(rows => rows.Find<SyncStatus>(shop.Id) is { } status ? Outcome.Unchanged(status) : Outcome.Nothing, stopping) is not Outcome<SyncStatus> before)
        {
            return null;
        }

        var readAt = Clock.Now;
        var listings = skus is [] ? [] : await _client.ReadStockAsync(skus, stopping);
        var ours = await FiguresAsync(listings, readAt, stopping);
        var differing = listings.Where(listing => ours.TryGetValue(listing.Sku, out var figure) && figure.ForSale != listing.Available).ToList();
        DateTimeOffset? until = null;
        if (differing is not [] || _polledAt + settings.PollInterval <= Clock.Now)
        {
            await Task.Delay(differing is [] ? TimeSpan.Zero : settings.ListingDelay, stopping);
            (_polledAt, until) = (Clock.Now, await new OrderPoll(shop, _client, databases, writer).RunAsync(before.State.PolledUntil, stopping));
        }

        if (differing is not [])
        {
            var now = await _client.ReadStockAsync([.. differing.Select(listing => listing.Sku).Distinct()], stopping);
            var figures = await FiguresAsync(differing, readAt, stopping);
            await _client.WriteStockAsync(
                [.. differing.Join(now, listing => listing.Id, listing => listing.Id, (first, second) => new StockWrite(second, figures.GetValueOrDefault(first.Sku)?.ToWrite(first.Available, second.Available) ?? second.Available))
                    .Where(write => write.Available != write.Listing.Available)],
                stopping);
        }

        // One that was written is compared once more.
        _changes.Done(skus, again: differing.Select(listing => listing.Sku));
        return until;
    }

    /// <summary>The sales first: one that is placed between the two reads is then taken off twice, and never not at all.</summary>
    private async Task<Dictionary<string, StockFigure>> FiguresAsync(IReadOnlyList<Listing> listings, DateTimeOffset readAt, CancellationToken stopping)
    {
        if (listings is [])
        {
            return [];
        }

        await using var db = await databases.CreateDbContextAsync(stopping);
        var unplaced = (await db.Sales.Where(sale => sale.Unplaced != null).Select(sale => sale.Unplaced!).ToListAsync(stopping)).SelectMany(units => units).ToLookup(units => units.Key, units => units.Value);
        var stock = await office.StockOfAsync(listings.Select(listing => listing.Sku).Distinct(), stopping);
        var released = (await db.Sales.Where(sale => sale.StorefrontId == shop.Id && sale.HeardAt >= readAt && sale.ReleasedAt >= readAt).Select(sale => sale.Skus).ToListAsync(stopping)).SelectMany(skus => skus).ToHashSet();
        return stock.Values.Where(item => item.Tracked)
            .ToDictionary(item => item.Sku, item => new StockFigure(Math.Max(0, item.Available - item.Backordered - unplaced[item.Sku].Sum()), released.Contains(item.Sku)));
    }
}
