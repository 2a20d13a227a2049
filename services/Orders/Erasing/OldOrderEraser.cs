using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>Erases each order that has ended, and has not changed for <c>Retention__PersonalData</c>.</summary>
public sealed class OldOrderEraser(
    RetentionSettings retention, IDbContextFactory<OrdersDb> databases, Writer writer, ILogger<OldOrderEraser> log)
    : Pruner(retention.PersonalData, log)
{
    private Guid _after;

    protected override async Task<bool> PruneAsync(DateTimeOffset cutoff, CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);

        // An order's id begins with the time at which it was placed.
        var batch = await db.Orders
            .Where(order => order.ErasedAt == null && order.OrderId > _after)
            .OrderBy(order => order.OrderId)
            .Take(AtOnce)
            .Select(order => new { order.OrderId, order.PlacedAt, order.Status })
            .ToListAsync(stopping);
        var old = batch.TakeWhile(order => order.PlacedAt < cutoff).ToList();
        var ended = old.Where(order => Order.HasEnded(order.Status));
        await Task.WhenAll(ended.Select(order => EraseIfOldAsync(order.OrderId, cutoff, stopping)));

        var hasMore = old.Count == AtOnce;
        _after = hasMore ? old[^1].OrderId : Guid.Empty;
        return hasMore;
    }

    private Task<Outcome> EraseIfOldAsync(Guid id, DateTimeOffset cutoff, CancellationToken stopping)
    {
        Outcome EraseIfOld(Order order, IRows rows) =>
            order.LastMovedAt() < cutoff ? order.Erase(erasure: null, rows.Now) : Outcome.Nothing;

        return writer.WriteAsync(rows => rows.With<Order>(id, order => EraseIfOld(order!, rows)), stopping);
    }
}
