namespace Orderflow.Journal;

/// <summary>
/// Writes each event into the history once. An event names the events that it follows, and it waits in its order's
/// <see cref="Timeline"/> until those are recorded.
/// </summary>
public static class Recorder
{
    /// <summary>
    /// How long an event waits for an event that it follows. The wait has a limit because the missing event may be a
    /// dead letter, or may be in the outbox of a stopped service.
    /// </summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(5);

    /// <summary>The decision for an event that has just arrived.</summary>
    public static Func<IRows, Outcome> Record(Envelope received)
    {
        // The writer may run a decision several times, so the JSON is parsed before it.
        var envelope = PaymentTokens.RemoveFrom(received);
        return rows => Record(rows, envelope);
    }

    /// <summary>The decision for an order whose events may have waited for <see cref="LongestWait"/>.</summary>
    public static Outcome StopWaiting(IRows rows, Guid orderId)
    {
        var head = HistoryHead.Peek(rows);
        var timeline = rows.Find<Timeline>(orderId);
        if (timeline is null || timeline.Early.Count == 0)
        {
            return Outcome.Nothing;
        }

        return AppendReadyEvents(head, timeline, rows.Now, isTimeoutPending: false);
    }

    private static Outcome Record(IRows rows, Envelope envelope)
    {
        var head = HistoryHead.Peek(rows);
        var timeline = rows.Find<Timeline>(envelope.OrderId) ?? new(envelope.OrderId, Recorded: [], Early: []);
        if (timeline.Contains(envelope.Id))
        {
            return Outcome.Nothing;
        }

        // Every event joins the waiting ones first. Usually it is ready, and is appended at once.
        var withEvent = timeline with { Early = [.. timeline.Early, new EarlyEvent(envelope, rows.Now)] };
        return AppendReadyEvents(head, withEvent, rows.Now, isTimeoutPending: timeline.Early.Count > 0);
    }

    private static Outcome AppendReadyEvents(
        HistoryHead head, Timeline timeline, DateTimeOffset now, bool isTimeoutPending)
    {
        var recorded = timeline.Recorded.ToList();
        var waiting = timeline.Early.OrderBy(early => early.Envelope.Time).ToList();
        List<Row> appended = [];
        List<Intent> intents = [];
        while ((NextReady(waiting, recorded, head.PrunedUntil) ?? NextAfterTimeout(waiting, now)) is { } next)
        {
            var envelope = next.Envelope;
            waiting.Remove(next);
            recorded.Add(envelope.Id);
            appended.Add(new StoredEvent(Cursor: 0, envelope.OrderId, envelope.Type, envelope) { RecordedAt = now });
            intents.AddRange(ReplaysToLateObservers(head, envelope));
        }

        if (waiting.Count > 0 && !isTimeoutPending)
        {
            intents.Add(new StopWaiting(timeline.Id));
        }

        // A JSON column is written only when its object is replaced, and the empty array is always the same object.
        IReadOnlyList<EarlyEvent> stillWaiting = waiting.Count == 0 ? Array.Empty<EarlyEvent>() : waiting;
        var updated = timeline with { Recorded = [.. recorded], Early = stillWaiting };
        return new() { Rows = [updated, .. appended], Intents = intents };
    }

    /// <summary>The oldest waiting event whose causes are all recorded, or are old enough to be pruned.</summary>
    private static EarlyEvent? NextReady(List<EarlyEvent> waiting, List<Guid> recorded, DateTimeOffset? prunedUntil)
    {
        bool IsRecordedOrPruned(Guid cause) => recorded.Contains(cause) || Ids.TimeOf(cause) <= prunedUntil;

        return waiting.Find(early => early.Envelope.Follows.All(IsRecordedOrPruned));
    }

    /// <summary>Once any event has waited too long, the oldest one that follows no other waiting event.</summary>
    private static EarlyEvent? NextAfterTimeout(List<EarlyEvent> waiting, DateTimeOffset now)
    {
        bool FollowsWaitingEvent(EarlyEvent early) =>
            waiting.Exists(other => early.Envelope.Follows.Contains(other.Envelope.Id));

        var hasTimedOut = waiting.Exists(early => early.HeardAt + LongestWait <= now);
        return hasTimedOut ? waiting.Find(early => !FollowsWaitingEvent(early)) : null;
    }

    /// <summary>
    /// An observer misses an event that is older than its queue, and that was not recorded yet when the observer asked
    /// for the history. So such an event is sent to that observer when it is recorded.
    /// </summary>
    private static IEnumerable<Intent> ReplaysToLateObservers(HistoryHead head, Envelope envelope) => head.Latecomers
        .Where(observer => envelope.Time <= observer.Since)
        .Select(observer => new ReplayHistory(observer.Name, After: 0, Until: long.MaxValue)
        {
            Only = envelope.OrderId,
            Event = envelope.Id,
        });
}
