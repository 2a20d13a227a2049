using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>
/// Lets a request wait until its order meets a condition. Any replica may change the order, so this polls the database,
/// with one query for all waiting requests. PostgreSQL's NOTIFY would make the commits of all orders run one at a time.
/// </summary>
public sealed class OrderWaiter(
    IDbContextFactory<OrdersDb> databases,
    IHostApplicationLifetime lifetime,
    TimeProvider time,
    ILogger<OrderWaiter> log) : Loop(log)
{
    private const int MaxWaiting = 512;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(25);

    private readonly ConcurrentDictionary<WaitingRequest, bool> _waiting = new();
    private readonly WakeSignal _requestArrived = new();

    /// <summary>
    /// Returns the order once it meets the condition. Returns it as it was last read if the timeout passes, too many
    /// requests are waiting, or the service stops.
    /// </summary>
    public async Task<Order> WaitAsync(HttpContext http, Order order, Func<Order, bool> until, TimeSpan timeout)
    {
        if (until(order) || _waiting.Count >= MaxWaiting)
        {
            return order;
        }

        var request = new WaitingRequest(order, until);
        using var ended =
            CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, lifetime.ApplicationStopping);
        http.StopCounting();
        _waiting[request] = true;
        _requestArrived.Wake();
        await request.Done.Task
            .WaitAsync(timeout, time, ended.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _waiting.TryRemove(request, out _);
        return request.Order;
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        if (_waiting.IsEmpty)
        {
            await _requestArrived.WaitAsync(TimeSpan.FromHours(1), stopping);
            return;
        }

        await Task.Delay(PollInterval, time, stopping);
        var requests = _waiting.Keys.ToLookup(request => request.Order.OrderId);
        foreach (var order in await ReadChangedOrdersAsync(requests, stopping))
        {
            foreach (var request in requests[order.OrderId])
            {
                request.Update(order);
            }
        }
    }

    /// <summary>An order can be large, so this reads the versions first, and then only the changed orders.</summary>
    private async Task<List<Order>> ReadChangedOrdersAsync(
        ILookup<Guid, WaitingRequest> requests, CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        Guid[] ids = [.. requests.Select(ofOrder => ofOrder.Key)];
        var versions = await db.Orders
            .Where(order => ids.Contains(order.OrderId))
            .Select(order => new { order.OrderId, order.Version })
            .ToListAsync(stopping);

        var changed = versions
            .Where(stored => requests[stored.OrderId].Any(request => request.Order.Version < stored.Version))
            .Select(stored => stored.OrderId)
            .ToArray();
        if (changed is [])
        {
            return [];
        }

        return await db.Orders.Where(order => changed.Contains(order.OrderId)).ToListAsync(stopping);
    }

    private sealed class WaitingRequest(Order order, Func<Order, bool> until)
    {
        /// <summary>The order as it was last read.</summary>
        public Order Order { get; private set; } = order;

        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Update(Order latest)
        {
            Order = latest;
            if (until(latest))
            {
                Done.TrySetResult();
            }
        }
    }
}
