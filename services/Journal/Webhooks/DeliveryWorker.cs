using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Delivers one subscription's events while this replica holds its lease. Each round first stores the new responses and
/// the newly queued events, in one decision. Only then does it send requests. So an order's events stay in sequence
/// even after a crash.
/// </summary>
public sealed class DeliveryWorker(
    DeliveryBacklog backlog,
    History history,
    IDbContextFactory<JournalDb> databases,
    Writer writer,
    RowChanges changes,
    WebhookSender sender,
    TimeProvider time,
    ILogger<DeliveryWorker> log)
{
    public static readonly TimeSpan LeaseDuration = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan RenewalInterval = TimeSpan.FromSeconds(5);
    private const int MaxInFlight = 64;
    private const int BatchSize = 200;

    private readonly CelFilter? _filter = backlog.Subscription.Filter is { } expression ? new(expression) : null;

    /// <summary>The requests that are under way, by their events' cursors.</summary>
    private readonly Dictionary<long, Task<CompletedRequest>> _inFlight = [];

    private Task _historyGrew = Task.CompletedTask;
    private Task _subscriptionChanged = Task.CompletedTask;

    private DateTimeOffset RenewLeaseAt => backlog.Progress.LeasedUntil - LeaseDuration + RenewalInterval;

    private bool HasRoomForBatch => backlog.FreeCapacity >= BatchSize;

    /// <param name="stopping">Once this is cancelled, the worker only finishes the requests in flight.</param>
    /// <param name="abort">Cancels those requests too.</param>
    public async Task RunAsync(CancellationToken stopping, CancellationToken abort)
    {
        bool IsActive() =>
            !stopping.IsCancellationRequested && backlog.Subscription.Status == SubscriptionStatus.Active;

        using var requests = CancellationTokenSource.CreateLinkedTokenSource(abort);
        try
        {
            while (await SaveAndRenewLeaseAsync(abort) && (IsActive() || _inFlight.Count > 0))
            {
                var wakeAt = IsActive() ? await StartDueRequestsAsync(requests.Token) : RenewLeaseAt;
                var endOfWait = stopping.IsCancellationRequested ? abort : stopping;
                await WaitForWorkAsync(wakeAt, wantsNewEvents: IsActive() && HasRoomForBatch, endOfWait);
                abort.ThrowIfCancellationRequested();

                RecordCompletedRequests();
                if (IsActive() && HasRoomForBatch && _historyGrew.IsCompleted)
                {
                    await EnqueueNewEventsAsync(abort);
                }
            }
        }
        finally
        {
            await requests.CancelAsync();
        }
    }

    /// <summary>
    /// Returns false if the lease is lost: the subscription was replayed or deleted, or another replica took over.
    /// </summary>
    private async Task<bool> SaveAndRenewLeaseAsync(CancellationToken abort)
    {
        // If the cursor has only passed unwanted events, it can be stored with the next renewal.
        var now = time.GetUtcNow();
        if (!backlog.HasUnsavedChanges && !_subscriptionChanged.IsCompleted && now < RenewLeaseAt)
        {
            return true;
        }

        _subscriptionChanged = changes.NextChangeOf<Subscription>();
        var saved = await writer.WriteAsync(backlog.TakeChanges(leasedUntil: now + LeaseDuration), abort);
        if (saved.Rows is not [Subscription current, ..])
        {
            return false;
        }

        backlog.Subscription = current;
        return true;
    }

    /// <summary>Returns the time at which the next round is due.</summary>
    private async Task<DateTimeOffset> StartDueRequestsAsync(CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var waiting = backlog.NextOfEachOrder().Where(next => !_inFlight.ContainsKey(next.Cursor)).ToList();
        var dueCursors = waiting
            .Where(next => next.DueAt <= now)
            .Take(MaxInFlight - _inFlight.Count)
            .Select(next => next.Cursor)
            .ToArray();
        if (dueCursors.Length > 0)
        {
            await StartRequestsAsync(dueCursors, cancellation);
        }

        if (backlog.HasUnsavedChanges)
        {
            return now;
        }

        return waiting.Select(next => next.DueAt).Where(dueAt => dueAt > now).Append(RenewLeaseAt).Min();
    }

    private async Task StartRequestsAsync(long[] cursors, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var events = await db.Events.Where(stored => cursors.Contains(stored.Cursor)).ToListAsync(cancellation);
        backlog.AbandonPruned(cursors.Except(events.Select(stored => stored.Cursor)));

        foreach (var stored in events)
        {
            // A request must end within the lease. Otherwise it could arrive after a request of the next owner.
            if (time.GetUtcNow() + WebhookSender.Timeout >= backlog.Progress.LeasedUntil)
            {
                break;
            }

            _inFlight[stored.Cursor] = sender.SendAsync(backlog.Subscription, stored, cancellation);
        }
    }

    private async Task WaitForWorkAsync(DateTimeOffset until, bool wantsNewEvents, CancellationToken cancellation)
    {
        List<Task> signals = [.. _inFlight.Values, _subscriptionChanged];
        if (wantsNewEvents)
        {
            signals.Add(_historyGrew);
        }

        await time.WaitForAnyAsync(signals, until - time.GetUtcNow(), cancellation);
    }

    private void RecordCompletedRequests()
    {
        foreach (var (cursor, request) in _inFlight.Where(entry => entry.Value.IsCompleted).ToList())
        {
            _inFlight.Remove(cursor);
            var completed = request.GetAwaiter().GetResult();
            var attempt = backlog.RecordAttempt(completed, time.GetUtcNow(), jitter: Random.Shared.NextDouble());
            if (attempt.Outcome is AttemptOutcome.Abandoned or AttemptOutcome.Disabled)
            {
                log.LogWarning(
                    "Subscription {Subscription}: {Outcome} at attempt {Attempt} of event {Event}",
                    backlog.Subscription.Id, Json.Name(attempt.Outcome), attempt.Attempt, attempt.EventId);
            }
        }
    }

    private async Task EnqueueNewEventsAsync(CancellationToken abort)
    {
        var nextCommit = changes.NextChangeOf<StoredEvent>();
        var types = new EventFilter(backlog.Subscription.Types);
        var page = await history.ReadAsync(types, backlog.Progress.Cursor, BatchSize, abort);
        var wanted = page.Events.Where(stored => _filter is null || _filter.Matches(CloudEvent.Of(stored)));
        backlog.Enqueue(wanted, page.Through);
        _historyGrew = page.IsAtEnd ? nextCommit : Task.CompletedTask;
    }
}
