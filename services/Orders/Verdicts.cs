using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>
/// Lets requests wait for their orders to move on. Any replica may move an order, so while somebody waits, this one
/// asks the database: one query for all of them. A NOTIFY would make every order's commit queue behind the others.
/// </summary>
public sealed partial class Verdicts(IDbContextFactory<OrdersDb> databases, IHostApplicationLifetime lifetime, ILogger<Verdicts> log) : Loop(log)
{
    private const int MaxSeconds = 30;
    private const int MaxWaiting = 512;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(25);

    private readonly ConcurrentDictionary<Waiter, bool> _waiting = new();
    private readonly Bell _arrival = new();

    public static DescribedParameter Preference { get; } = new("Prefer", $"wait=10 holds the answer for the verdict, for up to {MaxSeconds} seconds.", InHeader: true);

    /// <summary>The wait that the request prefers (RFC 7240), which the response then confirms.</summary>
    public static TimeSpan? Patience(HttpContext http)
    {
        if (!http.Request.Headers.TryGetValue("Prefer", out var preferences) || Wait().Match(preferences.ToString()) is not { Success: true } wait)
        {
            return null;
        }

        var seconds = (int)Math.Min(MaxSeconds, double.Parse(wait.Groups["seconds"].ValueSpan, CultureInfo.InvariantCulture));
        http.Response.Headers["Preference-Applied"] = $"wait={seconds}";
        return TimeSpan.FromSeconds(seconds);
    }

    /// <summary>The order once it has its verdict. When time runs out, too many wait or the service stops, the order as it was last seen.</summary>
    public async Task<Order> WaitAsync(HttpContext http, Order order, Func<Order, bool> hasVerdict, TimeSpan patience)
    {
        if (hasVerdict(order) || _waiting.Count >= MaxWaiting)
        {
            return order;
        }

        var waiter = new Waiter(order, hasVerdict);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, lifetime.ApplicationStopping);
        http.StopCounting();
        _waiting[waiter] = true;
        _arrival.Ring();
        await waiter.Done.Task.WaitAsync(patience, ended.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _waiting.TryRemove(waiter, out _);
        return waiter.Seen;
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        if (_waiting.IsEmpty)
        {
            await _arrival.WaitAsync(TimeSpan.FromHours(1), stopping);
            return;
        }

        await Task.Delay(Pause, stopping);
        var waiters = _waiting.Keys.ToLookup(waiter => waiter.Seen.OrderId);
        Guid[] ids = [.. waiters.Select(same => same.Key)];

        // An order can be large, so only those that have moved are read whole.
        await using var db = await databases.CreateDbContextAsync(stopping);
        var versions = await db.Orders.Where(order => ids.Contains(order.OrderId)).Select(order => new { order.OrderId, order.Version }).ToListAsync(stopping);
        Guid[] moved = [.. versions.Where(now => waiters[now.OrderId].Any(waiter => waiter.Seen.Version < now.Version)).Select(now => now.OrderId)];
        foreach (var order in moved is [] ? [] : await db.Orders.Where(order => moved.Contains(order.OrderId)).ToListAsync(stopping))
        {
            foreach (var waiter in waiters[order.OrderId])
            {
                waiter.See(order);
            }
        }
    }

    [GeneratedRegex("""(^|,)\s*wait\s*=\s*"?(?<seconds>[0-9]{1,20})"?\s*($|[,;])""", RegexOptions.IgnoreCase)]
    private static partial Regex Wait();

    private sealed class Waiter(Order order, Func<Order, bool> hasVerdict)
    {
        public Order Seen { get; private set; } = order;

        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void See(Order now)
        {
            if (hasVerdict(Seen = now))
            {
                Done.TrySetResult();
            }
        }
    }
}
