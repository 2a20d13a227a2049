namespace Orderflow.Chassis;

/// <summary>Takes one event through its decision and its commit. The event is acknowledged afterwards.</summary>
internal sealed class EventProcessor(ServiceInfo service, Writer writer, TimeProvider time, ILogger<EventProcessor> log)
{
    private const int MaxAttempts = 3;

    /// <exception cref="GaveUpException">Every attempt failed, so the event must become a dead letter.</exception>
    /// <exception cref="TooManyLockWaitsException">The event must go to the back of the queue.</exception>
    public async Task ProcessAsync(ReceivedEvent received, Func<IRows, Outcome> decide, CancellationToken cancellation)
    {
        var (id, type, orderId, chain, parent) = received;
        using var span = MessageSpans.StartProcess(received, queue: service.Name);
        span?.DescribeHandled(received.Event);
        using var scope = log.BeginOrderScope(orderId);
        var cause = new Cause(id, orderId, [.. chain, type], span?.Id ?? parent) { OrderSpan = received.OrderSpan };

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                // The writer waits out an outage, so whatever it throws is caused by the event.
                var work = new Work(orderId == Guid.Empty ? RejectMissingOrderId : decide, cause, cancellation)
                {
                    CommitEarlyAt = Listener.HandledAtOnce / 2,
                    CanBeBroughtAgain = true,
                };
                var outcome = await writer.WriteAsync(work);
                log.LogDebug("Handled {Type} and published {Count} events", type, outcome.Events.Count);
                Telemetry.Processed.Add(1, Telemetry.TypeTag(type));
                return;
            }
            catch (Exception error)
                when (error is not TooManyLockWaitsException && !cancellation.IsCancellationRequested)
            {
                if (attempt == MaxAttempts)
                {
                    span?.Fail(error);
                    throw new GaveUpException(attempt, error);
                }

                await Task.Delay(Backoff.Outage(attempt), time, cancellation);
            }
        }
    }

    private static Outcome RejectMissingOrderId(IRows rows) =>
        throw new InvalidDataException("The event has no orderId.");
}
