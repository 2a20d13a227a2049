using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Leases each active subscription that no live replica holds, and runs a pump for it. Pumps share no slots.</summary>
public sealed class Pumps(IServiceProvider services, IDbContextFactory<JournalDb> databases, Writer writer, RowChanges changes, ILogger<Pumps> log) : Loop(log)
{
    private static readonly TimeSpan LeaseCheck = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly Guid _replica = Guid.NewGuid();
    private readonly Dictionary<Guid, Task> _running = [];
    private readonly CancellationTokenSource _abort = new();

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        _abort.CancelAfter(Grace);
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(_running.Values);
    }

    public override void Dispose()
    {
        _abort.Dispose();
        base.Dispose();
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var changed = changes.NextChangeOf<Subscription>();
        foreach (var id in _running.Where(pump => pump.Value.IsCompleted).Select(pump => pump.Key).ToList())
        {
            _running.Remove(id);
        }

        foreach (var id in (await FreeAsync(stopping)).Where(id => !_running.ContainsKey(id)))
        {
            _running[id] = Task.Run(() => RunAsync(id, stopping), CancellationToken.None);
        }

        await Wake.AtAnyAsync([changed, .. _running.Values], LeaseCheck, stopping);
    }

    private async Task<List<Guid>> FreeAsync(CancellationToken stopping)
    {
        var now = Clock.Now;
        await using var db = await databases.CreateDbContextAsync(stopping);
        return await db.Progress
            .Where(progress => progress.LeasedUntil < now || progress.Owner == _replica)
            .Select(progress => progress.Id)
            .Where(id => db.Subscriptions.Any(subscription => subscription.Id == id && subscription.Status == SubscriptionStatus.Active))
            .ToListAsync(stopping);
    }

    private async Task RunAsync(Guid id, CancellationToken stopping)
    {
        try
        {
            if (await ClaimAsync(id, stopping) is { } backlog)
            {
                await PumpAsync(backlog, stopping);
            }
        }
        catch (Exception error)
        {
            log.Log(stopping.IsCancellationRequested ? LogLevel.Debug : LogLevel.Warning, "Subscription {Subscription} is interrupted: {Reason}", id, Errors.Describe(error));
            await Task.Delay(Backoff.Call(1), stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task PumpAsync(Backlog backlog, CancellationToken stopping)
    {
        try
        {
            await ActivatorUtilities.CreateInstance<Pump>(services, backlog).RunAsync(stopping, _abort.Token);
        }
        catch (OperationCanceledException) when (_abort.IsCancellationRequested)
        {
            log.LogDebug("Subscription {Subscription} leaves unanswered requests to its next owner", backlog.Subscription.Id);
        }

        // Only the lease is given up: the backlog may be ahead of what a cancelled write stored.
        using var patience = new CancellationTokenSource(Grace);
        await writer.WriteAsync(
            rows => rows.Find<Progress>(backlog.Subscription.Id) is { } progress && progress.Owner == _replica ? new() { Rows = [progress.Released()] } : Outcome.Nothing,
            patience.Token);
    }

    private async Task<Backlog?> ClaimAsync(Guid id, CancellationToken stopping)
    {
        var now = Clock.Now;
        var claim = await writer.WriteAsync(
            rows => (rows.Find<Progress>(id), rows.Find<Subscription>(id)) is ({ } free, { } wanted) && (free.LeasedUntil < now || free.Owner == _replica)
                ? new() { Rows = [wanted, free with { Owner = _replica, LeasedUntil = now + Pump.Lease }] }
                : Outcome.Nothing,
            stopping);
        if (claim.Rows is not [Subscription subscription, Progress progress])
        {
            return null;
        }

        await using var db = await databases.CreateDbContextAsync(stopping);
        return new(subscription, progress, await db.Deliveries.Where(delivery => delivery.SubscriptionId == id).ToListAsync(stopping));
    }
}
