using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>Moves events from the outbox to the broker. A row goes only once the broker has confirmed it.</summary>
internal sealed class Relay(Database database, Broker broker, CommitSignals signals, ILogger<Relay> log) : Loop(log)
{
    private const int MaxBatch = 256;

    // Only for rows that a replica left behind when it died. A commit rings the bell.
    private static readonly TimeSpan Fallback = TimeSpan.FromSeconds(5);

    protected override async Task StepAsync(CancellationToken stopping)
    {
        if (await PublishBatchAsync() < MaxBatch)
        {
            await signals.Outbox.WaitAsync(Fallback, stopping);
        }
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        // What the last commits announced. Should this fail, the rows wait for the next start.
        await ((Task)PublishBatchAsync()).WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<int> PublishBatchAsync()
    {
        await using var session = await database.OpenSessionAsync();
        var outbox = database.MapOf(typeof(OutboxMessage));

        // This commit need not wait for the disk: losing it only repeats messages.
        var messages = await session.Add("BEGIN").Add("SET LOCAL synchronous_commit = off")
            .Add($"DELETE FROM outbox WHERE ctid = ANY(ARRAY(SELECT ctid FROM outbox ORDER BY id LIMIT {MaxBatch} FOR UPDATE SKIP LOCKED)) RETURNING {outbox.Columns}")
            .ReadAsync(row => (OutboxMessage)outbox.Read(row));

        await Task.WhenAll(messages.OrderBy(message => message.CreatedAt).Select(PublishAsync));
        await session.Add("COMMIT").SendAsync();
        return messages.Count;
    }

    private async Task PublishAsync(OutboxMessage message)
    {
        using var span = Telemetry.StartMessageSpan("publish", ActivityKind.Producer, message.Type, message.Id, message.OrderId, message.TraceParent);
        try
        {
            await broker.PublishAsync(message.Type, message.Id, message.Body, span?.Id ?? message.TraceParent);
            Telemetry.Published.Add(1, Telemetry.TypeTag(message.Type));
        }
        catch (Exception error)
        {
            span?.Fail(error);
            throw;
        }
    }
}
