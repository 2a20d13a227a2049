using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>Erases each order that has ended, and has not moved for <c>Retention__PersonalData</c>.</summary>
public sealed class OldOrders(RetentionSettings retention, IDbContextFactory<OrdersDb> databases, Writer writer, ILogger<OldOrders> log) : Pruner(retention.PersonalData, log)
{
    private Guid _after;

    protected override async Task<bool> PruneAsync(DateTimeOffset cutoff, CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        // Ids begin with the time of placing.
        var next = await db.Orders.Where(order => order.ErasedAt == null && order.OrderId > _after).OrderBy(order => order.OrderId).Take(AtOnce)
            .Select(order => new { order.OrderId, order.PlacedAt, order.Status }).ToListAsync(stopping);
        var old = next.TakeWhile(order => order.PlacedAt < cutoff).ToList();
        await Task.WhenAll(old.Where(order => Order.HasEnded(order.Status)).Select(found => writer.WriteAsync(
            rows => rows.With<Order>(found.OrderId, order => order!.LastMovedAt() < cutoff ? order.Erase(erasure: null, rows.Now) : Outcome.Nothing), stopping)));

        _after = old.Count == AtOnce ? old[^1].OrderId : Guid.Empty;
        return old.Count == AtOnce;
    }
}
