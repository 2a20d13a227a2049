namespace Orderflow.Chassis;

/// <summary>A message that a replica sends to its service's queue, to check that it still receives.</summary>
internal sealed record Probe;

/// <summary>
/// Replaces a bus that does nothing although the broker is up. A consumer can stop receiving for ever while MassTransit
/// reports it as healthy, so the watchdog asks the broker over another connection.
/// </summary>
internal sealed class Watchdog(
    ServiceInfo service,
    BusHost host,
    Listener listener,
    Broker broker,
    QueueInspector queues,
    BusActivity activity,
    ILogger<Watchdog> log) : IPeriodicJob
{
    private const int IdleRoundsBeforeProbing = 2;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private Round? _round;

    public async Task<TimeSpan> RunAsync(CancellationToken stopping)
    {
        // The calls below throw while the broker is down. That is not the bus's fault, so the count then starts again.
        var ended = _round;
        _round = null;
        var next = ended is null ? new Round() : await CheckAsync(ended);

        activity.WasProbed = false;
        var receivedBefore = activity.Received;
        var isProbing = next.IdleRounds >= IdleRoundsBeforeProbing && await SendProbesAsync();
        _round = next with { ReceivedBefore = receivedBefore, IsProbing = isProbing };
        return Interval;
    }

    /// <summary>Reconnects if this round and the one before it both had a symptom. Returns the next round.</summary>
    private async Task<Round> CheckAsync(Round round)
    {
        var events = await queues.InspectAsync(service.Name);
        var control = await queues.InspectAsync(Listener.ControlQueue(service.Name));
        var isIdle = listener.IsListening
            && !activity.IsBusy
            && !activity.WasProbed
            && activity.Received == round.ReceivedBefore;

        var symptom = FindSymptom(round, isIdle, events, control);
        if (symptom is null || !round.FollowsSymptom)
        {
            return new(FollowsSymptom: symptom is not null, IdleRounds: isIdle ? round.IdleRounds + 1 : 0);
        }

        log.LogWarning("Connecting to the broker afresh: {Symptom}", symptom);
        activity.LastSendFailed = false;
        await host.ReplaceAsync();
        return new();
    }

    private string? FindSymptom(Round round, bool isIdle, QueueState? events, QueueState? control)
    {
        if (isIdle && events is not { Messages: 0, Consumers: > 0 })
        {
            return $"nothing is received, with {events?.Messages} messages waiting and {events?.Consumers} consumers";
        }

        if (isIdle && round.IsProbing)
        {
            return "this replica does not receive what is put into its queue";
        }

        if (listener.IsAttached && control is not { Consumers: > 0 })
        {
            return "the control queue is not served";
        }

        return activity.LastSendFailed ? "nothing that is sent is confirmed" : null;
    }

    /// <summary>
    /// Sends one probe for each consumer. The broker delivers to consumers in turn, so every live consumer gets one. An
    /// empty queue alone proves nothing: another replica may have emptied it, or a dead consumer may hold its messages.
    /// </summary>
    private async Task<bool> SendProbesAsync()
    {
        var queue = await queues.InspectAsync(service.Name);
        var consumers = queue?.Consumers ?? 0;
        await Task.WhenAll(Enumerable.Range(0, consumers).Select(_ => broker.SendAsync(service.Name, new Probe())));
        return consumers > 0;
    }

    /// <summary>What the watchdog knows at the start of the time between two checks.</summary>
    private sealed record Round(
        bool FollowsSymptom = false, int IdleRounds = 0, long ReceivedBefore = 0, bool IsProbing = false);
}
