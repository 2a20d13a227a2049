using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;

namespace Orderflow.Chaos;

/// <summary>Measures the rate at which orders settle, then offers ten times that for a minute.</summary>
internal static class Overload
{
    // Four times what the gateway admits. A request that finds them all taken counts as not offered.
    private const int MaxOpen = 4000;

    public static async Task PlayAsync(Run run)
    {
        await SettledPerSecondAsync(run, orders: 500);
        var sustainable = await SettledPerSecondAsync(run, orders: 1000);
        var (length, clock) = (TimeSpan.FromSeconds(run.IsShort ? 10 : 60), Stopwatch.StartNew());

        ConcurrentBag<AcceptedOrder> unanswered = [];
        List<Task> requests = [];
        var (open, accepted, refused) = (0, 0, 0);
        async Task OfferAsync(AcceptedOrder order)
        {
            try
            {
                var reply = await run.World.Api.PostAsync("orders", order.Request);
                if (reply.Status == HttpStatusCode.ServiceUnavailable)
                {
                    Interlocked.Increment(ref refused);
                    unanswered.Add(order);
                    return;
                }

                run.Shop.Accepted.Enqueue(order with { Id = reply.Read<Order>().Id });
                Interlocked.Increment(ref accepted);
            }
            finally
            {
                Interlocked.Decrement(ref open);
            }
        }

        for (; clock.Elapsed < length; await Task.Delay(10))
        {
            while (requests.Count < clock.Elapsed.TotalSeconds * sustainable * 10 && Volatile.Read(ref open) < MaxOpen)
            {
                Interlocked.Increment(ref open);
                requests.Add(OfferAsync(run.Shop.Next().Order));
            }
        }

        await Task.WhenAll(requests);
        await DrainAsync(run);

        // A 503 can leave the outcome unknown. If such an order exists, it must finish like any other.
        var stored = (await run.World.Api.ListAsync<Order>("orders")).ToDictionary(order => order.Reference!, order => order.Id);
        foreach (var order in unanswered.Where(order => stored.ContainsKey(order.Request.Reference!)))
        {
            run.Shop.Accepted.Enqueue(order with { Id = stored[order.Request.Reference!] });
        }

        // Mail goes at the mail server's pace, long after the orders. Counting it here is cheaper than reading the books.
        await Eventually.GetAsync(() => Task.FromResult(run.Stack.Mailbox.All.Count), mails => mails >= 2 * stored.Count, TimeSpan.FromMinutes(10));

        var peak = run.Stack.Processes.Max(process => process.ProcessId is { } id ? Process.GetProcessById(id).PeakWorkingSet64 : 0) / (1024 * 1024);
        run.Remark = $"{sustainable:0} a second settle; offered {requests.Count / length.TotalSeconds:0} a second for {length.TotalSeconds} s: "
            + $"{accepted:N0} accepted, {refused:N0} got 503; largest process {peak} MB resident";
    }

    private static async Task<double> SettledPerSecondAsync(Run run, int orders)
    {
        var plans = Enumerable.Range(0, orders).Select(_ => (run.Shop.Next().Order, (TimeSpan?)null)).ToList();
        var clock = Stopwatch.StartNew();
        await Parallel.ForEachAsync(plans, new ParallelOptions { MaxDegreeOfParallelism = 64 }, async (plan, _) => await run.Shop.PlaceAsync(plan));
        await DrainAsync(run);
        return orders / clock.Elapsed.TotalSeconds;
    }

    /// <summary>Waits, cheaply, until no order is open and no payment is still to be settled.</summary>
    private static async Task DrainAsync(Run run)
    {
        foreach (var route in new[] { "orders?status=placed", "orders?status=confirmed", "payments?status=authorized" })
        {
            await Eventually.GetAsync(
                async () => (await run.World.Api.GetAsync($"{route}&limit=1")).Read<Page<object>>().Items.Count, open => open == 0, TimeSpan.FromMinutes(10));
        }
    }
}
