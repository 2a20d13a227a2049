using System.Collections.Concurrent;

namespace Orderflow.Chassis;

/// <summary>The loops that a commit wakes: the relay, and the runner of each kind of intent.</summary>
internal sealed class CommitSignals(TimeProvider time)
{
    private readonly ConcurrentDictionary<string, WakeSignal> _intents = new();

    public WakeSignal Outbox { get; } = new(time);

    public WakeSignal Intent(string kind) => _intents.GetOrAdd(kind, _ => new WakeSignal(time));

    public void WakeFor(Batch committed)
    {
        if (committed.Messages.Count > 0)
        {
            Outbox.Wake();
        }

        var dueNow = committed.Intents.Where(intent => intent.DueAt <= committed.Now);
        foreach (var kind in dueNow.Select(intent => intent.Kind).Distinct())
        {
            Intent(kind).Wake();
        }
    }
}
