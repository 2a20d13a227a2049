using System.ComponentModel.DataAnnotations;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

public sealed class OrdersSettings
{
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan ConfirmationDeadline { get; set; } = TimeSpan.FromDays(1);
}

/// <summary>Cancels the orders that are still unconfirmed at their deadline, so that none holds stock or money for ever.</summary>
public sealed class Deadlines(IDbContextFactory<OrdersDb> databases, Writer writer, Inbox inbox, OrdersSettings settings, ILogger<Deadlines> log) : Loop(log)
{
    protected override async Task StepAsync(CancellationToken stopping)
    {
        var (now, deadline) = (Clock.Now, settings.ConfirmationDeadline);
        var oldest = await OldestUnconfirmedAsync(stopping);
        var overdue = oldest.FindAll(order => order.PlacedAt + deadline <= now);
        if (overdue.Count > 0)
        {
            // After an outage, their answers may be waiting in the queue.
            await inbox.CatchUpAsync(stopping);
            await Task.WhenAll(overdue.Select(order =>
                writer.WriteAsync(rows => rows.With<Order>(order.Id, found => Order.Expire(found!, now, deadline)), stopping)));
            return;
        }

        // An order placed from now on falls due later than any that is already waiting.
        var next = (oldest.Count > 0 ? oldest[0].PlacedAt : now) + deadline - now;
        await Task.Delay(next < TimeSpan.FromMinutes(1) ? next : TimeSpan.FromMinutes(1), stopping);
    }

    private async Task<List<Waiting>> OldestUnconfirmedAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        // Ids begin with the time of placing.
        return await db.Orders.Where(order => order.Status == OrderStatus.Placed).OrderBy(order => order.OrderId).Take(256)
            .Select(order => new Waiting(order.OrderId, order.PlacedAt)).ToListAsync(stopping);
    }

    private sealed record Waiting(Guid Id, DateTimeOffset PlacedAt);
}
