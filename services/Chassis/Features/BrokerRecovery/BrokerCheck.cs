namespace Orderflow.Chassis;

/// <summary>
/// Notices that the broker has lost its data, because the marker that this service left there is gone. The service then
/// declares its queues, publishes its kept events again, and asks the other services to do the same. It does both, so
/// an observer gets a publisher's events whichever of the two comes back first.
/// </summary>
internal sealed class BrokerCheck(
    ServiceInfo service,
    MessageHandlers handlers,
    Database database,
    Writer writer,
    Listener listener,
    QueueInspector queues,
    Broker broker,
    Republisher republisher,
    ObserverLifecycle lifecycle,
    ILogger<BrokerCheck> log) : IPeriodicJob
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    // A broker that has only partly started can leave a declaration unanswered, so the job soon tries again.
    private static readonly TimeSpan ProvisionTimeout = TimeSpan.FromSeconds(15);

    private bool _hasMarkedBroker;

    /// <summary>The name of the exchange by which a service recognises a broker that it has used before.</summary>
    public static string MarkerOf(ServiceInfo service) => $"{service.Name}.mark";

    public async Task<TimeSpan> RunAsync(CancellationToken stopping)
    {
        // The flag is read before the marker and written after it. So a first start never looks like a loss.
        _hasMarkedBroker = _hasMarkedBroker || await ObserverState.HasMarkedBrokerAsync(database, stopping);
        if (await queues.HasExchangeAsync(MarkerOf(service)))
        {
            await republisher.PruneAsync(stopping);
        }
        else
        {
            if (_hasMarkedBroker)
            {
                await RecoverAsync(stopping);
            }

            await queues.DeclareExchangeAsync(MarkerOf(service));
        }

        if (!_hasMarkedBroker)
        {
            await ObserverState.ChangeAsync(writer, state => state with { HasMarkedBroker = true }, stopping);
            _hasMarkedBroker = true;
        }

        return Interval;
    }

    private async Task RecoverAsync(CancellationToken stopping)
    {
        log.LogWarning("The broker has lost its data. Declaring the queues, and publishing again");

        // A consumer declares its own queue, but a paused observer has no consumer.
        await listener.ProvisionAsync(ProvisionTimeout).WaitAsync(ProvisionTimeout, stopping);

        // An observer may have asked for the kept events while this service had no queue, and that request is lost.
        // From now on no request can be lost, so publishing them once covers all the earlier ones.
        await writer.HousekeepAsync(rows => Republishing.Begin(rows, since: null), stopping);

        if (handlers.StartsFromHistory)
        {
            // The lost queue may have held past events that are older than what the publishers keep.
            await ObserverState.ChangeAsync(writer, state => state with { HasAskedForHistory = false }, stopping);
        }
        else if (!await broker.PublishControlAsync(new QueueLost(service.Name)))
        {
            throw new IOException("The queues have gone again.");
        }

        lifecycle.RegisterAgain();
    }
}
