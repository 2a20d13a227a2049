using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Checks whether an erasure is done. With <c>Reminds</c>, the check repeats until it is done, and reminds the services
/// that have not answered.
/// </summary>
public sealed record CheckErasure(Guid OrderId, bool Reminds) : Intent(OrderId)
{
    protected override TimeSpan Delay => Reminds ? TimeSpan.FromSeconds(30) : TimeSpan.Zero;
}

/// <summary>Finishes an erasure once every observer has confirmed it.</summary>
public sealed class ErasureChecker(IDbContextFactory<JournalDb> databases, History history, QueueInspector queues)
    : IPerformer<CheckErasure>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(CheckErasure intent, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var observers = await db.Observers.ToListAsync(cancellation);
        var reminders = intent.Reminds ? await RemindersAsync(db, intent.OrderId, observers, cancellation) : [];

        return intent.Answer<Erasure>((erasure, rows) =>
        {
            var updated = erasure.FinishIfConfirmed(observers, rows.Now);
            var checkAgain = intent.Reminds && updated.DoneAt is null;
            return new Outcome<Erasure>(updated) { Intents = checkAgain ? [.. reminders, intent] : [] };
        });
    }

    /// <summary>A service that is idle and has not answered may have lost the erasure's events.</summary>
    private async Task<List<Intent>> RemindersAsync(
        JournalDb db, Guid erasureId, List<Observer> observers, CancellationToken cancellation)
    {
        var erasure = await db.Erasures.OfOrderAsync(erasureId, "erasure");
        List<Intent> reminders = [];
        foreach (var service in erasure.WaitingFor(observers))
        {
            var isIdle = await queues.InspectAsync(service) is { Messages: 0, Consumers: > 0 };
            if (isIdle)
            {
                var end = await history.LastCursorAsync(cancellation);
                reminders.Add(new ReplayHistory(service, After: 0, end) { Only = erasureId });
            }
        }

        return reminders;
    }
}
