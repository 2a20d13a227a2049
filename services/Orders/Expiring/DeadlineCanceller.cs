using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>
/// Cancels the orders that are still unconfirmed at their deadline, so that no order holds stock or money for ever.
/// </summary>
public sealed class DeadlineCanceller(
    IDbContextFactory<OrdersDb> databases,
    Writer writer,
    Inbox inbox,
    OrdersSettings settings,
    TimeProvider time,
    ILogger<DeadlineCanceller> log) : Loop(log)
{
    private const int BatchSize = 256;

    private static readonly TimeSpan MaxSleep = TimeSpan.FromMinutes(1);

    // An order whose row is locked must not hold up the orders that fall due later. The next step tries it again.
    private static readonly TimeSpan StepTimeout = TimeSpan.FromSeconds(10);

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var now = time.GetUtcNow();
        List<Unconfirmed> oldest =
        [
            .. await OldestUnconfirmedAsync(awaitsBank: false, stopping),
            .. await OldestUnconfirmedAsync(awaitsBank: true, stopping),
        ];
        var overdue = oldest.FindAll(order => order.DueAt <= now);
        if (overdue.Count > 0)
        {
            // After an outage, the events that confirm these orders may still be in the queue.
            await inbox.CatchUpAsync(stopping);
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            timeout.CancelAfter(StepTimeout);
            await Task.WhenAll(overdue.Select(order => ExpireAsync(order.Id, now, timeout.Token)));
            return;
        }

        // An order that is placed from now on is due after ConfirmationDeadline at the earliest.
        var untilDue = oldest.Select(order => order.DueAt - now).Append(settings.ConfirmationDeadline);
        await Task.Delay(untilDue.Append(MaxSleep).Min(), time, stopping);
    }

    private Task<Outcome> ExpireAsync(Guid id, DateTimeOffset now, CancellationToken stopping)
    {
        Outcome Expire(Order order, IRows rows) =>
            Order.Expire(order, now, settings.DeadlineOf(order.AwaitsBank), rows.LostUntil);

        return writer.WriteAsync(rows => rows.With<Order>(id, order => Expire(order!, rows)), stopping);
    }

    private async Task<IEnumerable<Unconfirmed>> OldestUnconfirmedAsync(bool awaitsBank, CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);

        // An order's id begins with the time at which it was placed.
        var orders = await db.Orders
            .Where(order => order.Status == OrderStatus.Placed && order.AwaitsBank == awaitsBank)
            .OrderBy(order => order.OrderId)
            .Take(BatchSize)
            .Select(order => new { order.OrderId, order.PlacedAt })
            .ToListAsync(stopping);
        var deadline = settings.DeadlineOf(awaitsBank);
        return orders.Select(order => new Unconfirmed(order.OrderId, order.PlacedAt + deadline));
    }

    private sealed record Unconfirmed(Guid Id, DateTimeOffset DueAt);
}
