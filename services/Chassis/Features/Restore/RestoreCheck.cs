using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>
/// Takes a restored database through the stages of <see cref="RestoreStage"/>, and keeps the <see cref="WorkGate"/>
/// closed until the database has caught up. At all other times, it records how up to date the database is.
/// </summary>
internal sealed class RestoreCheck(
    ServiceInfo service,
    MessageHandlers handlers,
    RestoreRules rules,
    RestoreDetector detector,
    Database database,
    Writer writer,
    Broker broker,
    QueueInspector queues,
    BusActivity activity,
    RowChanges changes,
    IConfiguration configuration,
    TimeProvider time,
    ILogger<RestoreCheck> log) : Loop(log)
{
    private const int DecisionsAtOnce = 256;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(20);

    private readonly string _label = configuration["Database:Restored"] ?? "";
    private long _receivedAtLastCheck;

    /// <summary>Makes the first check before the service takes its first request.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                // A new connection can close the gate during the check. If the database is current, check again.
                var state = await CheckAsync(hasHandledAll: false, cancellationToken);
                if (state.Stage != RestoreStage.Current || !database.Gate.IsClosed)
                {
                    break;
                }
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                await Task.Delay(Backoff.Outage(attempt), time, cancellationToken);
            }
        }

        await base.StartAsync(cancellationToken);
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var stateChanged = changes.NextChangeOf<RestoreState>();
        var hasHandledAll = !database.Gate.IsClosed && await HasHandledAllEventsAsync();
        var state = await CheckAsync(hasHandledAll, stopping);
        if (state.Stage == RestoreStage.Current)
        {
            await detector.Detected.WaitAsync(Interval, stopping);
        }
        else if (state.Stage == RestoreStage.Recalled || handlers.KeepsHistory)
        {
            await FinishAsync(state, stopping);
        }
        else
        {
            // RowRebuilder handles the Journal's answer, and then changes the state.
            var request = new StoriesWanted(service.Name, state.RestoredAt!.Value, state.Since, state.RecalledThrough);
            await PublishOrThrowAsync(request);
            await stateChanged.WaitAsync(AnswerTimeout, time, stopping)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Updates the stored state, and opens or closes the gate to match it.</summary>
    private async Task<RestoreState> CheckAsync(bool hasHandledAll, CancellationToken stopping)
    {
        await using var session = await database.OpenSessionAsync();
        var gate = database.Gate;
        var closingsBefore = gate.Closings;
        var places = await session.Add($"SELECT {RestoreState.CurrentPlaceSql}").ReadAsync(row => row.GetString(0));
        var isUnknownCopy = gate.IsClosed && await IsUnknownCopyAsync(stopping);

        var outcome = await writer.HousekeepAsync(
            rows => new Outcome<RestoreState>(NextState(rows, places[0], isUnknownCopy, hasHandledAll)), stopping);
        var state = ((Outcome<RestoreState>)outcome).State;
        if (state.Stage == RestoreStage.Current)
        {
            gate.Open(closingsBefore, beforeOpening: () =>
            {
                detector.CurrentAt = state.CurrentAt;
                database.LostUntil = state.LostUntil;
            });
        }
        else
        {
            gate.Close();
            log.Log(
                state.RecalledThrough == Guid.Empty ? LogLevel.Warning : LogLevel.Debug,
                "The database is a copy from {Time:u}, and catches up from the Journal. "
                + "It has come to the order {Order}",
                state.CurrentAt, state.RecalledThrough);
        }

        return state;
    }

    private RestoreState NextState(IRows rows, string place, bool isUnknownCopy, bool hasHandledAll)
    {
        if (RestoreState.In(rows) is not { } state)
        {
            return isUnknownCopy
                ? RestoreState.First(place, _label, DateTimeOffset.UnixEpoch).BeginRebuilding(place, _label, rows.Now)
                : RestoreState.First(place, _label, rows.Now);
        }

        var isCurrent = state.Stage == RestoreStage.Current;
        var hasGoneBackInTime = isCurrent && state.CurrentAt < detector.CurrentAt;
        if (state.IsCopy(place, _label) || hasGoneBackInTime)
        {
            return state.BeginRebuilding(place, _label, rows.Now);
        }

        var isUpToDate = isCurrent && hasHandledAll && !database.Gate.IsClosed;
        return isUpToDate && state.CurrentAt < rows.Now ? state with { CurrentAt = rows.Now } : state;
    }

    /// <summary>
    /// True if the broker knows this service, but the database has no record of that. Such a database is empty, or is a
    /// backup from version 1.0.
    /// </summary>
    private async Task<bool> IsUnknownCopyAsync(CancellationToken stopping)
    {
        // Such an observer fills an empty database from the history anyway.
        if (handlers.StartsFromHistory)
        {
            return false;
        }

        await using var db = database.OpenChassis();
        try
        {
            return !await db.Set<RestoreState>().AnyAsync(stopping)
                && !await ObserverState.HasMarkedBrokerAsync(database, stopping)
                && await queues.HasExchangeAsync(BrokerCheck.MarkerOf(service));
        }
        catch (RefusalException)
        {
            // The broker is down, and a first start does not wait for it.
            return false;
        }
    }

    /// <summary>True if the queue is empty, and all that had been received at the last check is handled.</summary>
    private async Task<bool> HasHandledAllEventsAsync()
    {
        var hasHandledEarlierEvents = activity.Handled >= _receivedAtLastCheck;
        _receivedAtLastCheck = activity.Received;
        try
        {
            return hasHandledEarlierEvents && await queues.InspectAsync(service.Name) is { Messages: 0 };
        }
        catch (RefusalException)
        {
            return false;
        }
    }

    private async Task FinishAsync(RestoreState state, CancellationToken stopping)
    {
        // Another replica may finish first, or another restore may begin. These decisions then do nothing.
        Task DecideAsync(Func<IRows, Outcome> decide) =>
            writer.HousekeepAsync(rows => RestoreState.In(rows) == state ? decide(rows) : Outcome.Nothing, stopping);

        var gap = new Gap(state.CurrentAt, state.RestoredAt!.Value, IsLost: state.LostUntil == state.RestoredAt);
        var decisions = await rules.AfterRestore(database, gap);
        foreach (var chunk in decisions.Chunk(DecisionsAtOnce))
        {
            await Task.WhenAll(chunk.Select(DecideAsync));
        }

        if (handlers.KeepsHistory)
        {
            // No queue takes this while Orders is still of version 1.1, and that must not keep the gate closed.
            await broker.PublishControlAsync(new HistoryRestored(state.Since));
        }

        // The history has no payment tokens, so the publishers must send their kept events again. A restored Journal
        // has no other source of events at all.
        await PublishOrThrowAsync(new QueueLost(service.Name) { Since = state.Since });

        var notice = RestoreNotice.For(gap, service.Name, rules.Advice, isJournal: handlers.KeepsHistory);
        await DecideAsync(rows =>
        {
            var current = state with { Stage = RestoreStage.Current, CurrentAt = rows.Now };
            return new Outcome<RestoreState>(current).Listing(rows, notice);
        });
        log.LogWarning("The database has caught up. GET /discrepancies lists what it cannot know");
    }

    private async Task PublishOrThrowAsync<T>(T message) where T : class
    {
        if (!await broker.PublishControlAsync(message))
        {
            throw new IOException("No queue takes the request to catch up yet.");
        }
    }
}
