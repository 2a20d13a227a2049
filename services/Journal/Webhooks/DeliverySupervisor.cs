using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Takes the lease on each active subscription that no other replica holds, and runs a <see cref="DeliveryWorker"/> for
/// it. Each worker has its own limit on parallel requests, so a slow receiver delays no other.
/// </summary>
public sealed class DeliverySupervisor(
    IServiceProvider services,
    IDbContextFactory<JournalDb> databases,
    Writer writer,
    RowChanges changes,
    TimeProvider time,
    ILogger<DeliverySupervisor> log) : Loop(log)
{
    private static readonly TimeSpan LeaseCheckInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(5);

    private readonly Guid _replica = Guid.NewGuid();
    private readonly Dictionary<Guid, Task> _workers = [];
    private readonly CancellationTokenSource _abort = new();

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        _abort.CancelAfter(GracePeriod);
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(_workers.Values);
    }

    public override void Dispose()
    {
        _abort.Dispose();
        base.Dispose();
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var subscriptionChanged = changes.NextChangeOf<Subscription>();
        var finished = _workers.Where(worker => worker.Value.IsCompleted).Select(worker => worker.Key).ToList();
        foreach (var id in finished)
        {
            _workers.Remove(id);
        }

        var available = await FindAvailableAsync(stopping);
        foreach (var id in available.Where(id => !_workers.ContainsKey(id)))
        {
            _workers[id] = Task.Run(() => LeaseAndDeliverAsync(id, stopping), CancellationToken.None);
        }

        await time.WaitForAnyAsync([subscriptionChanged, .. _workers.Values], LeaseCheckInterval, stopping);
    }

    /// <summary>The ids of the active subscriptions whose leases have expired or belong to this replica.</summary>
    private async Task<List<Guid>> FindAvailableAsync(CancellationToken stopping)
    {
        var now = time.GetUtcNow();
        await using var db = await databases.CreateDbContextAsync(stopping);
        return await db.Progress
            .Where(progress => progress.LeasedUntil < now || progress.Owner == _replica)
            .Select(progress => progress.Id)
            .Where(id => db.Subscriptions.Any(subscription =>
                subscription.Id == id && subscription.Status == SubscriptionStatus.Active))
            .ToListAsync(stopping);
    }

    private async Task LeaseAndDeliverAsync(Guid id, CancellationToken stopping)
    {
        try
        {
            if (await TryLeaseAsync(id, stopping) is { } backlog)
            {
                await RunWorkerAsync(backlog, stopping);
            }
        }
        catch (Exception error)
        {
            var level = stopping.IsCancellationRequested ? LogLevel.Debug : LogLevel.Warning;
            log.Log(level, "Subscription {Subscription} is interrupted: {Reason}", id, Errors.Describe(error));
            await Task.Delay(Backoff.Call(1), time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Returns null if another replica has taken the lease first, or the subscription is gone.</summary>
    private async Task<DeliveryBacklog?> TryLeaseAsync(Guid id, CancellationToken stopping)
    {
        var now = time.GetUtcNow();
        var leased = await writer.WriteAsync(rows => TakeLease(rows, id, now), stopping);
        if (leased.Rows is not [Subscription subscription, Progress progress])
        {
            return null;
        }

        await using var db = await databases.CreateDbContextAsync(stopping);
        var deliveries = await db.Deliveries.Where(delivery => delivery.SubscriptionId == id).ToListAsync(stopping);
        return new(subscription, progress, deliveries);
    }

    private async Task RunWorkerAsync(DeliveryBacklog backlog, CancellationToken stopping)
    {
        var id = backlog.Subscription.Id;
        try
        {
            var worker = ActivatorUtilities.CreateInstance<DeliveryWorker>(services, backlog);
            await worker.RunAsync(stopping, _abort.Token);
        }
        catch (OperationCanceledException) when (_abort.IsCancellationRequested)
        {
            log.LogDebug("Subscription {Subscription} leaves unanswered requests to its next owner", id);
        }

        // The backlog's progress is not stored here. After a cancelled write, it may be ahead of the stored deliveries.
        using var timeout = new CancellationTokenSource(GracePeriod);
        await writer.WriteAsync(rows => ReleaseLease(rows, id), timeout.Token);
    }

    private Outcome TakeLease(IRows rows, Guid id, DateTimeOffset now)
    {
        var progress = rows.Find<Progress>(id);
        var subscription = rows.Find<Subscription>(id);
        if (progress is null || subscription is null)
        {
            return Outcome.Nothing;
        }

        var isAvailable = progress.LeasedUntil < now || progress.Owner == _replica;
        if (!isAvailable)
        {
            return Outcome.Nothing;
        }

        var leased = progress with { Owner = _replica, LeasedUntil = now + DeliveryWorker.LeaseDuration };
        return new() { Rows = [subscription, leased] };
    }

    private Outcome ReleaseLease(IRows rows, Guid id) =>
        rows.Find<Progress>(id) is { } progress && progress.Owner == _replica
            ? new() { Rows = [progress.WithoutLease()] }
            : Outcome.Nothing;
}
