using Microsoft.EntityFrameworkCore;

namespace Orderflow.Orders;

/// <summary>
/// Closes the <see cref="OrderGate"/> in an overload, and opens it again. It counts the unconfirmed orders of all
/// replicas, but only while confirmations are late.
/// </summary>
public sealed class OverloadMonitor(
    IDbContextFactory<OrdersDb> databases,
    LateConfirmations lateConfirmations,
    OrderGate gate,
    OrdersSettings settings,
    TimeProvider time,
    ILogger<OverloadMonitor> log) : Loop(log)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private OrderBacklog? _backlog;
    private long _countedAt = time.GetTimestamp();
    private TimeSpan _pauseAfterCount;
    private bool _hasWarned;

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await Task.Delay(Interval, time, stopping);
        var areConfirmationsLate = lateConfirmations.SinceLast < OrderBacklog.QuietPeriod;
        var mayCount = time.GetElapsedTime(_countedAt) >= _pauseAfterCount;
        var waiting = areConfirmationsLate && mayCount ? await CountUnconfirmedAsync(stopping) : _backlog?.Waiting;
        _backlog = waiting is null ? null : OrderBacklog.After(_backlog, waiting.Value, lateConfirmations.SinceLast);

        if (_backlog is null)
        {
            gate.Open();
            _hasWarned = false;
        }
        else if (_backlog.Exceeds(settings.MaxBacklog))
        {
            gate.Close();
            WarnOnce(_backlog);
        }
        else
        {
            gate.Open();
        }
    }

    private void WarnOnce(OrderBacklog backlog)
    {
        if (!_hasWarned)
        {
            log.LogWarning(
                "Overloaded: {Waiting} orders are not confirmed yet, so new ones are slowed or refused",
                backlog.Waiting);
            _hasWarned = true;
        }
    }

    private async Task<int?> CountUnconfirmedAsync(CancellationToken stopping)
    {
        var started = time.GetTimestamp();
        try
        {
            await using var db = await databases.CreateDbContextAsync(stopping);
            var waiting = await db.Orders
                .CountAsync(order => order.Status == OrderStatus.Placed && !order.AwaitsBank, stopping);

            // After a long outage a count is slow. The pause leaves the database free to confirm those orders.
            var pause = 10 * time.GetElapsedTime(started);
            _pauseAfterCount = pause < OrderBacklog.QuietPeriod ? pause : OrderBacklog.QuietPeriod;
            _countedAt = time.GetTimestamp();
            return waiting;
        }
        catch
        {
            gate.Open();
            throw;
        }
    }
}
