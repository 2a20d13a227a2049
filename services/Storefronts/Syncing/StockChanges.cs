using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>The SKUs to compare with one shop. However often one changes, it waits here once. Every SKU has its turn after a start, and again each day.</summary>
public sealed class StockChanges(BackOffice office, IDbContextFactory<StorefrontsDb> databases)
{
    public const int AtOnce = 200;

    // A change bears the time at which its transaction began.
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan WholePassEvery = TimeSpan.FromDays(1);

    private readonly OrderedDictionary<string, bool> _waiting = [];
    private HashSet<(string Sku, DateTimeOffset? At)> _seen = [];
    private HashSet<(string Sku, DateTimeOffset At)> _sold = [];
    private Dictionary<string, long> _unplaced = [];
    private DateTimeOffset _lookedAt = Clock.Now;
    private (DateTimeOffset At, string? After) _pass;

    public int Behind => _waiting.Count;

    /// <summary>Those that a shop has sold, and then those that have waited longest. They wait until they are <see cref="Done"/>.</summary>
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
        var sold = sales.SelectMany(sale => sale.Skus.Select(sku => (Sku: sku, At: sale.HeardAt))).ToHashSet();

        // Units are counted twice between their reservation and our record of it. Nothing else shows that this has ended.
        var unplaced = await db.UnplacedAsync(cancellation);
        foreach (var sku in sold.Except(_sold).Select(sale => sale.Sku).Union(unplaced.Except(_unplaced).Concat(_unplaced.Except(unplaced)).Select(units => units.Key)))
        {
            _waiting.Remove(sku);
            _waiting.Insert(0, sku, true);
        }

        Add(changes.Except(_seen).Select(change => change.Sku));
        (_seen, _sold, _unplaced, _lookedAt) = (changes, sold, unplaced, now);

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
