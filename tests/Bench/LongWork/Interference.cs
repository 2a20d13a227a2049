using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace Orderflow.Bench;

/// <summary>How long ordinary orders took to be confirmed while some long work ran.</summary>
internal sealed record Interference(string Work, double Seconds, int Orders, double MedianMs, double LongestMs)
{
    private const double OrdersPerSecond = 10;

    // The work may be over before its effects are, as when it has filled a queue.
    private static readonly TimeSpan Afterwards = TimeSpan.FromSeconds(3);

    /// <summary>
    /// Posts ordinary orders at a steady rate until the work has ended. An order's time runs from when its POST was
    /// planned until <c>order.confirmed</c> reaches an outside observer.
    /// </summary>
    public static async Task<Interference> MeasureAsync(Durable system, string name, Func<Task> work)
    {
        var clock = Stopwatch.StartNew();
        var confirmedAt = new ConcurrentDictionary<Guid, TimeSpan>();
        await using var tap = await Tap.OpenAsync(
            system.Stack,
            ["Orderflow.Contracts:OrderConfirmed"],
            message => confirmedAt.TryAdd(OrderIdOf(message.Body), clock.Elapsed));

        using var stop = new CancellationTokenSource();
        var posting = PostSteadilyAsync(system, clock, stop.Token);
        var started = clock.Elapsed;
        try
        {
            await work();
        }
        finally
        {
            stop.CancelAfter(Afterwards);
        }

        var seconds = (clock.Elapsed - started).TotalSeconds;
        var posted = await posting;
        await Eventually.TrueAsync(() => Task.FromResult(posted.All(order => confirmedAt.ContainsKey(order.Id))));

        var waits = posted.Select(order => (confirmedAt[order.Id] - order.PlannedAt).TotalMilliseconds).ToList();
        var measured = new Interference(name, seconds, waits.Count, Quantile.Of(waits, 0.5), waits.Max());
        Terminal.Say($"  {name}: {seconds:0.0} s; median {measured.MedianMs:0} ms, longest {measured.LongestMs:0} ms");
        return measured;
    }

    private static async Task<(Guid Id, TimeSpan PlannedAt)[]> PostSteadilyAsync(
        Durable system, Stopwatch clock, CancellationToken stop)
    {
        List<Task<(Guid, TimeSpan)>> posts = [];
        for (var plannedAt = clock.Elapsed; !stop.IsCancellationRequested;)
        {
            var order = system.Shop.Next(1)[0];
            if (order.IsDeclined)
            {
                continue;
            }

            posts.Add(PostAsync(order, plannedAt));
            plannedAt += TimeSpan.FromSeconds(1 / OrdersPerSecond);
            await Task.Delay(Math.Max(0, (int)(plannedAt - clock.Elapsed).TotalMilliseconds), CancellationToken.None);
        }

        return await Task.WhenAll(posts);

        async Task<(Guid, TimeSpan)> PostAsync(Planned order, TimeSpan plannedAt) =>
            ((await system.PostAsync(order)).Id, plannedAt);
    }

    private static Guid OrderIdOf(ReadOnlyMemory<byte> envelope)
    {
        using var json = JsonDocument.Parse(envelope);
        return json.RootElement.GetProperty("message").GetProperty("orderId").GetGuid();
    }
}
