using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>One transaction for many decisions: load what they read, run them in turn, save once.</summary>
internal sealed class Batch(ServiceDb db, string service, DateTimeOffset now) : IRows
{
    // Every writer locks tables in the same order: by name.
    private readonly SortedDictionary<string, Table> _tables = new(StringComparer.Ordinal);
    private readonly List<Guid> _finishedIntents = [];
    private readonly HashSet<string> _watchedChanges = [];
    private bool _missed;

    public bool HasEvents { get; private set; }

    public HashSet<string> IntentKinds { get; } = [];

    public T? Find<T>(object key) where T : Row
    {
        var table = TableOf(typeof(T));
        if (!table.TryGet(key, out var row))
        {
            table.Wanted.Add(key);
            _missed = true;
        }

        return (T?)row;
    }

    public Outcome With<T>(object key, Func<T?, Outcome> decide) where T : Row =>
        Find<T>(key) is var row && _missed ? Outcome.Nothing : decide(row);

    public async Task CommitAsync(IReadOnlyList<Work> works)
    {
        await using var transaction = await db.Database.BeginTransactionAsync();

        // Rehearse until nobody lacks a row, so that each table costs one query for the whole batch.
        for (var waiting = works; waiting.Count > 0; await LoadNextTableAsync())
        {
            waiting = [.. waiting.Where(work => !TryDecide(work))];
        }

        var changed = false;
        foreach (var work in works)
        {
            // Until something has changed, the rehearsal's outcome still stands.
            while (changed && !TryDecide(work))
            {
                await LoadNextTableAsync();
            }

            Apply(work);
            changed = true;
        }

        foreach (var table in _tables.Values)
        {
            table.Stage(db);
        }

        await db.SaveChangesAsync();
        if (_finishedIntents.Count > 0)
        {
            await db.Database.ExecuteSqlAsync($"DELETE FROM intents WHERE id = ANY({_finishedIntents})");
        }

        foreach (var row in _watchedChanges)
        {
            await db.Database.ExecuteSqlAsync($"SELECT pg_notify({Watch.Channel}, {row})");
        }

        await transaction.CommitAsync();
    }

    /// <summary>False when the decision read a row that is not loaded yet. Its result means nothing then.</summary>
    private bool TryDecide(Work work)
    {
        _missed = false;
        (work.Outcome, work.Error) = (Outcome.Nothing, null);
        try
        {
            work.Outcome = work.Decide(this);
            work.Cause.CheckDepth(work.Outcome.Events);
        }
        catch (Exception error)
        {
            work.Error = error;
        }

        return !_missed;
    }

    private Task LoadNextTableAsync() =>
        _tables.Values.FirstOrDefault(table => table.Wanted.Count > 0)?.LoadAsync(db) ?? Task.CompletedTask;

    private void Apply(Work work)
    {
        if (work.Error is not null || work.Outcome.Refusal is not null)
        {
            return;
        }

        Apply(work.Outcome, work.Cause);
        foreach (var part in work.Outcome.Parts)
        {
            Apply(part.Outcome, work.Cause with { TraceParent = part.TraceParent });
        }

        if (work.FinishesIntent is { } finished)
        {
            _finishedIntents.Add(finished);
        }
    }

    private void Apply(Outcome outcome, Cause cause)
    {
        var subject = outcome.Rows is [OrderRow first, ..] ? first : null;
        var before = subject is null ? null : (OrderRow?)Current(subject);
        if (cause.Chain.Count == 0 && before?.TraceParent is { } orderTrace)
        {
            cause = cause with { TraceParent = orderTrace };
        }

        var trail = before?.Trail ?? [];
        if (cause.EventId is { } heard && !trail.Contains(heard))
        {
            trail = [.. trail, heard];
        }

        foreach (var fact in outcome.Events)
        {
            var envelope = Envelope.Around(fact, service, now, cause, follows: fact.OrderId == cause.OrderId || cause.OrderId is null ? trail : []);
            db.Outbox.Add(OutboxMessage.From(envelope));
            (trail, HasEvents) = ([envelope.Id], true);
        }

        foreach (var intent in outcome.Intents)
        {
            IntentKinds.Add(db.Intents.Add(StoredIntent.From(intent, cause, now)).Entity.Kind);
        }

        foreach (var row in outcome.Rows.Where(row => row != Current(row) || (ReferenceEquals(row, subject) && outcome.Events.Count > 0)))
        {
            var stamped = ReferenceEquals(row, subject)
                ? subject with { Trail = trail, TraceParent = before?.TraceParent ?? cause.TraceParent }
                : row;
            Changing(row).Put(stamped);
        }

        foreach (var row in outcome.Removed)
        {
            Changing(row).Remove(row);
        }
    }

    private Table Changing(Row row)
    {
        if (row is IWatched)
        {
            _watchedChanges.Add(row.GetType().Name);
        }

        return TableOf(row.GetType());
    }

    private Row? Current(Row row) => TableOf(row.GetType()).TryGet(row.Key, out var current) ? current : null;

    private Table TableOf(Type row) =>
        _tables.TryGetValue(row.Name, out var table) ? table : _tables[row.Name] = Table.Of(row);
}
