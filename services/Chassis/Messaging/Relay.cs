namespace Orderflow.Chassis;

/// <summary>
/// Moves events from the outbox to the broker. An event leaves the outbox only once the broker has confirmed it, and a
/// copy is kept in case the broker loses it. An event that the broker could never take is set aside, so that it holds
/// up no other.
/// </summary>
internal sealed class Relay(Database database, Broker broker, CommitSignals signals, ILogger<Relay> log) : Loop(log)
{
    private const int MaxBatch = 256;
    private const string Columns = "id, type, order_id, created_at, trace_parent, body";

    // This is RabbitMQ's own limit. An event that version 1.0 stored may be larger.
    private const int MaxBytes = 16 * 1024 * 1024;

    // A commit wakes the relay. Polling only finds the events that a replica left behind when it died.
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);

    private bool _hasRetriedSetAside;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);

        // This publishes the events of the last commits. If it fails, they wait for the next start.
        Task lastBatch = PublishBatchAsync();
        await lastBatch.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        if (!_hasRetriedSetAside)
        {
            await RetrySetAsideAsync();
            _hasRetriedSetAside = true;
        }

        if (await PublishBatchAsync() < MaxBatch)
        {
            await signals.Outbox.WaitAsync(PollInterval, stopping);
        }
    }

    /// <summary>This version may know an event type that another version had to set aside.</summary>
    private async Task RetrySetAsideAsync()
    {
        await using var session = await database.OpenSessionAsync();
        await session.Add($"""
            WITH retried AS (DELETE FROM outbox_set_aside RETURNING *)
            INSERT INTO outbox ({Columns}) SELECT {Columns} FROM retried
            """).SendAsync();
    }

    private async Task<int> PublishBatchAsync()
    {
        await using var session = await database.OpenSessionAsync();

        // This commit need not wait for the disk: losing it only repeats messages.
        session.Add("BEGIN").Add("SET LOCAL synchronous_commit = off");
        var taken = await TakeFromOutboxAsync(session);
        var publishable = taken.Where(row => row.IsPublishable).Select(row => row.Message);
        await PublishAsync([.. publishable.OrderBy(message => message.CreatedAt)]);
        await session.Add("COMMIT").SendAsync();

        foreach (var (message, _) in taken.Where(row => !row.IsPublishable))
        {
            var reason = message.Body.Length > MaxBytes
                ? "it is larger than 16 MiB"
                : "this version does not know its type";
            log.LogError(
                "The event {Type} of the order {Order} is set aside: {Reason}", message.Type, message.OrderId, reason);
        }

        return taken.Count;
    }

    /// <summary>Moves the oldest events out of the outbox. A rollback puts them back.</summary>
    private Task<List<(OutboxMessage Message, bool IsPublishable)>> TakeFromOutboxAsync(Session session)
    {
        var outbox = database.MapOf(typeof(OutboxMessage));
        var sql = $"""
            WITH taken AS (
                DELETE FROM outbox
                WHERE ctid = ANY(ARRAY(SELECT ctid FROM outbox ORDER BY id LIMIT {MaxBatch} FOR UPDATE SKIP LOCKED))
                RETURNING *, type = ANY($1) AND octet_length(body) <= {MaxBytes} AS is_publishable),
            kept AS (
                INSERT INTO outbox_published (id, type, order_id, trace_parent, body)
                SELECT id, type, order_id, trace_parent, body FROM taken WHERE is_publishable ORDER BY created_at),
            set_aside AS (
                INSERT INTO outbox_set_aside ({Columns}) SELECT {Columns} FROM taken WHERE NOT is_publishable)
            SELECT {outbox.Columns}, is_publishable FROM taken
            """;
        return session.Add(sql, [broker.Types])
            .ReadAsync(row => ((OutboxMessage)outbox.Read(row), row.GetBoolean(row.FieldCount - 1)));
    }

    private Task PublishAsync(List<OutboxMessage> messages)
    {
        if (messages.Count(Bundles.Takes) <= 1)
        {
            return Task.WhenAll(messages.Select(message => PublishAsync(message, bundle: null)));
        }

        List<(byte[], string?)> bundle = [];
        var sends = messages.ConvertAll(message => PublishAsync(message, Bundles.Takes(message) ? bundle : null));
        sends.Add(broker.PublishBundleAsync(bundle));
        return Task.WhenAll(sends);
    }

    /// <summary>The message is added to the bundle before the first await, so before the bundle is sent.</summary>
    private async Task PublishAsync(OutboxMessage message, List<(byte[], string?)>? bundle)
    {
        using var span = MessageSpans.StartPublish(message, broker.ExchangeNameOf(message.Type));
        var parent = span?.Id ?? message.TraceParent;
        bundle?.Add((message.Body, parent));
        try
        {
            await broker.PublishAsync(message.Type, message.Id, message.Body, parent, isBundled: bundle is not null);
            Telemetry.Published.Add(1, Telemetry.TypeTag(message.Type));
        }
        catch (Exception error)
        {
            span?.Fail(error);
            throw;
        }
    }
}
