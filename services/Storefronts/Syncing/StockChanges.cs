using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>The SKUs to compare with one shop. However often one changes, it waits here once. Every SKU has its turn after a start, and again each day.</summary>
public sealed class StockChanges(BackOffice office, IDbContextFactory<StorefrontsDb> databases)
{
    private const int AtOnce = 200;

    // A change bears the time at which its transaction began.
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan WholePassEvery = TimeSpan.FromDays(1);

    private readonly OrderedDictionary<string, bool> _waiting = [];
    private HashSet<(string Sku, DateTimeOffset? At)> _seen = [];
    private DateTimeOffset _lookedAt = Clock.Now;
    private (DateTimeOffset At, string? After) _pass;

    public int Behind => _waiting.Count;

    /// <summary>Those that have waited longest. They wait until they are <see cref="Done"/>.</summary>
    public async Task<List<string>> NextAsync(CancellationToken cancellation)
    {
        var (now, since) = (Clock.Now, _lookedAt - Overlap);
        HashSet<(string Sku, DateTimeOffset? At)> changes = [];
        for (var after = ""; after is not null;)
        {
            var page = await office.StockPageAsync(since, after, cancellation);
            changes.UnionWith(page.Items.Where(item => item.Tracked).Select(item => (item.Sku, item.ChangedAt)));
            after = page.Next;
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var sales = await db.Sales.Where(sale => sale.HeardAt >= since).Select(sale => new { sale.Skus, sale.HeardAt }).ToListAsync(cancellation);
        changes.UnionWith(sales.SelectMany(sale => sale.Skus.Select(sku => (sku, (DateTimeOffset?)sale.HeardAt))));
        Add(changes.Except(_seen).Select(change => change.Sku));
        (_seen, _lookedAt) = (changes, now);

        if (_waiting.Count < AtOnce && (_pass.After is not null || _pass.At + WholePassEvery < now))
        {
            var page = await office.StockPageAsync(changedSince: null, _pass.After, cancellation);
            Add(page.Items.Where(item => item.Tracked).Select(item => item.Sku));
            _pass = (now, page.Next);
        }

        return [.. _waiting.Keys.Take(AtOnce)];
    }

    public void Done(IEnumerable<string> skus, IEnumerable<string> again)
    {
        foreach (var sku in skus)
        {
            _waiting.Remove(sku);
        }

        Add(again);
    }

    private void Add(IEnumerable<string> skus)
    {
        foreach (var sku in skus)
        {
            _waiting.TryAdd(sku, true);
        }
    }
}
