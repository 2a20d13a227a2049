using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>
/// The SKUs whose stock must be compared with one shop. A SKU is queued only once, however often it changes.
/// A full scan queues every SKU after a start, and again each day.
/// </summary>
public sealed class PendingSkus(OrderflowApi api, IDbContextFactory<StorefrontsDb> databases, TimeProvider time)
{
    public const int BatchSize = 200;

    // A change carries the time at which its transaction began, so it can appear later than that time.
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan FullScanInterval = TimeSpan.FromDays(1);

    // This is an ordered set. The values are not used.
    private readonly OrderedDictionary<string, bool> _queued = [];

    // These hold what the previous check found, so that the overlap queues nothing twice.
    private HashSet<(string Sku, DateTimeOffset? At)> _previousChanges = [];
    private HashSet<(string Sku, DateTimeOffset At)> _previousSales = [];
    private Dictionary<string, long> _previousUnplaced = [];
    private DateTimeOffset _checkedAt = time.GetUtcNow();

    private DateTimeOffset _scannedAt;
    private string? _scanCursor;

    public int Count => _queued.Count;

    /// <summary>
    /// Returns the SKUs that a shop has just sold, and then those that have waited longest. They stay in the queue
    /// until <see cref="Remove"/> is called.
    /// </summary>
    public async Task<List<string>> NextBatchAsync(CancellationToken cancellation)
    {
        await QueueChangesAsync(cancellation);
        await ContinueFullScanAsync(_checkedAt, cancellation);
        return [.. _queued.Keys.Take(BatchSize)];
    }

    public void Add(IEnumerable<string> skus)
    {
        foreach (var sku in skus)
        {
            _queued.TryAdd(sku, true);
        }
    }

    public void Remove(IEnumerable<string> skus)
    {
        foreach (var sku in skus)
        {
            _queued.Remove(sku);
        }
    }

    private void AddToFront(IEnumerable<string> skus)
    {
        foreach (var sku in skus)
        {
            _queued.Remove(sku);
            _queued.Insert(0, sku, true);
        }
    }

    private async Task QueueChangesAsync(CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var since = _checkedAt - Overlap;
        var changes = await ReadStockChangesAsync(since, cancellation);

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var recentSales = await db.Sales
            .Where(sale => sale.HeardAt >= since)
            .Select(sale => new { sale.Skus, sale.HeardAt })
            .ToListAsync(cancellation);
        var sales = recentSales.SelectMany(sale => sale.Skus, (sale, sku) => (Sku: sku, At: sale.HeardAt)).ToHashSet();
        var newlySold = sales.Except(_previousSales).Select(sale => sale.Sku);

        // Units are subtracted twice between their reservation and the sale's record of it. Only the change in the
        // unplaced units shows that this has ended.
        var unplaced = await db.SumUnplacedUnitsAsync(cancellation);
        var changedUnplaced = unplaced.Except(_previousUnplaced)
            .Concat(_previousUnplaced.Except(unplaced))
            .Select(units => units.Key);

        AddToFront(newlySold.Union(changedUnplaced));
        Add(changes.Except(_previousChanges).Select(change => change.Sku));

        _previousChanges = changes;
        _previousSales = sales;
        _previousUnplaced = unplaced;
        _checkedAt = now;
    }

    private async Task<HashSet<(string Sku, DateTimeOffset? At)>> ReadStockChangesAsync(
        DateTimeOffset since, CancellationToken cancellation)
    {
        HashSet<(string Sku, DateTimeOffset? At)> changes = [];
        var cursor = "";
        while (cursor is not null)
        {
            var page = await api.GetStockPageAsync(since, cursor, cancellation);
            changes.UnionWith(page.Items.Where(item => item.Tracked).Select(item => (item.Sku, item.ChangedAt)));
            cursor = page.Next;
        }

        return changes;
    }

    /// <summary>Queues the next page of SKUs, if a scan is running or due and the queue has room.</summary>
    private async Task ContinueFullScanAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        var isScanning = _scanCursor is not null || _scannedAt + FullScanInterval < now;
        if (!isScanning || _queued.Count >= BatchSize)
        {
            return;
        }

        var page = await api.GetStockPageAsync(changedSince: null, _scanCursor, cancellation);
        Add(page.Items.Where(item => item.Tracked).Select(item => item.Sku));
        _scannedAt = now;
        _scanCursor = page.Next;
    }
}
