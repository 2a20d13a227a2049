using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

/// <summary>Follows up on changed stock: fills backorders, and notices the low stock that an import has left. A commit wakes it; so does time, for another replica's.</summary>
public sealed class StockRounds(IDbContextFactory<InventoryDb> databases, Writer writer, ILogger<StockRounds> log) : Loop(log)
{
    private const int AtOnce = 100;

    private static readonly Bell Changes = new();

    public static void Wake() => Changes.Ring();

    public static void WakeFor(Outcome committed)
    {
        if (committed.Rows.Any(row => row is StockItem { Backordered: > 0, Available: > 0 }))
        {
            Wake();
        }
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var due = await db.Stock.Where(item => item.IsUnwatched || (item.Backordered > 0 && item.OnHand > item.Reserved)).OrderBy(item => item.Sku).Take(AtOnce).ToListAsync(stopping);
        List<Task<Outcome>> writes = [];
        foreach (var item in due)
        {
            // Ids begin with the time of placing.
            var waiting = item.Backordered == 0 ? [] : await db.Reservations
                .Where(reservation => reservation.Status == ReservationStatus.Backordered && reservation.ShortSkus.Contains(item.Sku))
                .OrderBy(reservation => reservation.OrderId).Take(AtOnce).Select(reservation => reservation.OrderId).ToListAsync(stopping);
            writes.Add(writer.WriteAsync(rows => Reservation.FillBackorders(item.Sku, waiting, rows), stopping));
        }

        await Task.WhenAll(writes);
        await Changes.WaitAsync(TimeSpan.FromSeconds(due.Count < AtOnce ? 5 : 0.1), stopping);
    }
}
