namespace Orderflow.Chassis;

/// <summary>
/// After a broker's node is lost, a consumer can stay silent for good while MassTransit calls it healthy. So this
/// asks the broker, over a connection of its own, and swaps a bus that does nothing although the broker is there.
/// </summary>
internal sealed class Watchdog(ServiceInfo service, BusHost host, Listener listener, QueueInspector queues, BusActivity activity, ILogger<Watchdog> log) : Loop(log)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private int _strikes;

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var heard = activity.Heard;
        await Task.Delay(Interval, stopping);

        var strikes = _strikes;
        _strikes = 0;
        if (await SymptomAsync(heard) is { } symptom && (_strikes = strikes + 1) == 2)
        {
            log.LogWarning("Connecting to the broker afresh: {Symptom}", symptom);
            _strikes = 0;
            activity.LastSendFailed = false;
            await host.SwapAsync();
        }
    }

    /// <summary>Throws while the broker is away, which is no fault of the bus.</summary>
    private async Task<string?> SymptomAsync(long heardBefore)
    {
        var (events, control) = (await queues.InspectAsync(service.Name), await queues.InspectAsync(Listener.ControlQueue(service.Name)));
        var isIdle = listener.IsListening && activity.Heard == heardBefore && !activity.HasWorkInHand;
        return isIdle && events is not { Messages: 0, Consumers: > 0 } ? $"nothing is heard, with {events?.Messages} messages waiting and {events?.Consumers} consumers"
            : listener.IsAttached && control is not { Consumers: > 0 } ? "the control queue is not served"
            : activity.LastSendFailed ? "nothing that is sent is confirmed"
            : null;
    }
}
