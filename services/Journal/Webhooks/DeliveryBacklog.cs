using System.Globalization;

namespace Orderflow.Journal;

/// <summary>
/// One subscription's queue of deliveries, in the memory of the replica that holds the subscription's lease. It also
/// collects the changes that are not stored yet.
/// </summary>
public sealed class DeliveryBacklog
{
    public const int MaxQueued = 2_000;

    private readonly SortedDictionary<long, Delivery> _queued = [];
    private UnsavedChanges _unsaved = new();

    public DeliveryBacklog(Subscription subscription, Progress progress, IEnumerable<Delivery> stored)
    {
        Subscription = subscription;
        Progress = progress;
        foreach (var delivery in stored)
        {
            // A delivery beyond the cursor is left from before a replay. It is queued again when the replay reaches it.
            if (delivery.Cursor > progress.Cursor)
            {
                _unsaved.FinishedIds.Add(delivery.Id);
            }
            else
            {
                _queued[delivery.Cursor] = delivery;
            }
        }
    }

    public Subscription Subscription { get; set; }

    public Progress Progress { get; private set; }

    public int FreeCapacity => MaxQueued - _queued.Count;

    public bool HasUnsavedChanges => _unsaved.Rows.Count > 0 || _unsaved.FinishedIds.Count > 0;

    /// <summary>Resuming a subscription ends the wait that an earlier error has caused.</summary>
    private DateTimeOffset HeldUntil => Progress.LastErrorAt < Subscription.ResumedAt ? default : Progress.HeldUntil;

    /// <summary>The oldest delivery of each order, and when it may be sent. The order's others wait for it.</summary>
    public IEnumerable<(long Cursor, DateTimeOffset DueAt)> NextOfEachOrder() => _queued.Values
        .DistinctBy(delivery => delivery.OrderId)
        .Select(delivery => delivery.WithoutFailuresBefore(Subscription.ResumedAt))
        .Select(delivery => (delivery.Cursor, Later(delivery.DueAt, HeldUntil)));

    /// <summary>Queues the events that the subscription wants, of those up to <paramref name="through"/>.</summary>
    public void Enqueue(IEnumerable<StoredEvent> wanted, long through)
    {
        foreach (var stored in wanted)
        {
            Store(Delivery.Of(Subscription.Id, stored));
        }

        Progress = Progress with { Cursor = through };
    }

    /// <summary>Abandons the deliveries whose events were pruned while the subscription was not active.</summary>
    public void AbandonPruned(IEnumerable<long> cursors)
    {
        foreach (var cursor in cursors)
        {
            Finish(_queued[cursor]);
            Progress = Progress with { Abandoned = Progress.Abandoned + 1 };
        }
    }

    public AttemptView RecordAttempt(CompletedRequest request, DateTimeOffset now, double jitter)
    {
        var stored = request.Event;
        var response = request.Response;
        var delivery = _queued[stored.Cursor].WithoutFailuresBefore(Subscription.ResumedAt);
        var attempt = delivery.Failures + 1;
        var outcome = RetryPolicy.OutcomeOf(response, attempt, Progress.LastDeliveredAt, now);
        var retryAt = now + RetryPolicy.RetryDelay(response, attempt, jitter);
        if (outcome is AttemptOutcome.Delivered or AttemptOutcome.Abandoned)
        {
            Finish(delivery);
        }
        else
        {
            Store(delivery with { Failures = attempt, FailedAt = now, DueAt = retryAt });
        }

        Progress = ProgressAfter(outcome, response, now);
        _unsaved.DisablesSubscription |= outcome == AttemptOutcome.Disabled;

        var view = new AttemptView(
            EventId: stored.Envelope.Id,
            stored.Type,
            stored.OrderId,
            stored.Cursor.ToString(CultureInfo.InvariantCulture),
            attempt,
            request.SentAt,
            DurationMs: (int)request.Duration.TotalMilliseconds,
            outcome,
            response.Status,
            response.Error,
            NextAttemptAt: outcome == AttemptOutcome.Retrying ? retryAt : null);
        _unsaved.Rows.Add(Attempt.Of(Subscription.Id, Progress.Attempts, view));
        return view;
    }

    /// <summary>
    /// Hands over the unsaved changes, as a decision that stores them and renews the lease. The outcome's first row is
    /// the current subscription. The outcome has no rows if the lease is lost.
    /// </summary>
    public Func<IRows, Outcome> TakeChanges(DateTimeOffset leasedUntil)
    {
        Progress = Progress with { LeasedUntil = leasedUntil };

        // The writer runs the decision later, so the decision must not read this object's fields.
        var progress = Progress;
        var changes = _unsaved;
        _unsaved = new();
        return rows => changes.Save(rows, progress);
    }

    private static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    private Progress ProgressAfter(AttemptOutcome outcome, ReceiverResponse response, DateTimeOffset now)
    {
        var counted = Progress with { Attempts = Progress.Attempts + 1 };
        if (outcome == AttemptOutcome.Delivered)
        {
            return counted with { Delivered = Progress.Delivered + 1, LastDeliveredAt = now };
        }

        return counted with
        {
            Abandoned = Progress.Abandoned + (outcome == AttemptOutcome.Abandoned ? 1 : 0),
            LastError = response.Error,
            LastErrorAt = now,
            HeldUntil = Later(HeldUntil, now + RetryPolicy.SubscriptionDelay(response)),
        };
    }

    private void Store(Delivery delivery)
    {
        _queued[delivery.Cursor] = delivery;
        _unsaved.Rows.Add(delivery);
    }

    private void Finish(Delivery delivery)
    {
        _queued.Remove(delivery.Cursor);
        _unsaved.FinishedIds.Add(delivery.Id);
    }
}
