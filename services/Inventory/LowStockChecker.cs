using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

/// <summary>
/// An import or a restore changes counts without publishing <c>stock.low</c>. This checks those SKUs afterwards, a few
/// at a time.
/// </summary>
public sealed class LowStockChecker(
    IDbContextFactory<InventoryDb> databases, Writer writer, ILogger<LowStockChecker> log) : Loop(log)
{
    private const int SkusPerStep = 100;

    private static readonly TimeSpan PauseBetweenSteps = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);
    private static readonly WakeSignal Imported = new();

    public static void Wake() => Imported.Wake();

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var skus = await db.Stock
            .Where(item => item.IsUnwatched)
            .OrderBy(item => item.Sku)
            .Select(item => item.Sku)
            .Take(SkusPerStep)
            .ToListAsync(stopping);
        await Task.WhenAll(skus.Select(sku => writer.WriteAsync(rows => Check(sku, rows), stopping)));
        await Imported.WaitAsync(skus.Count < SkusPerStep ? PollInterval : PauseBetweenSteps, stopping);
    }

    private static Outcome Check(string sku, IRows rows) => rows.With<StockItem>(
        sku, item => item is { IsUnwatched: true } ? item.CheckLowStock(rows.Now) : Outcome.Nothing);
}
