namespace Orderflow.Chassis;

/// <summary>Attaches this replica to the broker, announces it, and keeps it paused or listening as its shared state says.</summary>
internal sealed class ObserverLifecycle(
    ServiceInfo service,
    BusHost host,
    Listener listener,
    Broker broker,
    QueueInspector queues,
    Writer writer,
    RowChanges changes,
    LogLevelSwitch logLevel,
    IEnumerable<ISeed> seeds,
    ILogger<ObserverLifecycle> log) : Loop(log)
{
    private CancellationToken? _attachedUntil;
    private bool _isAnnounced;

    public bool IsReady => _isAnnounced && listener.IsHealthy;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var seed in seeds)
        {
            seed.Planted(await writer.WriteAsync(seed.Plant, cancellationToken));
        }

        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (IsReady)
        {
            await ((Task)broker.AnnounceAsync(new ObserverStopped(service.Name, Clock.Now))).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await listener.CloseAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var retired = host.Retired;
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stopping, retired);
        if (_attachedUntil != retired)
        {
            await AttachAsync(ended.Token);
            _attachedUntil = retired;
        }

        await FollowStateAsync(ended.Token);
    }

    private async Task FollowStateAsync(CancellationToken stopping)
    {
        var changed = changes.NextChangeOf<ObserverState>();
        var state = await ObserverState.ChangeAsync(writer, state => state, stopping);
        logLevel.SetLevel(state.LogLevel);
        await listener.SetPausedAsync(state.Paused, stopping);

        if (!_isAnnounced)
        {
            // Only now that the queue is bound: whatever the history lacks will come through the queue.
            var wantsHistory = service.IsLate && !state.HasAskedForHistory;
            if (await broker.AnnounceAsync(service.Started(wantsHistory)) && wantsHistory)
            {
                await ObserverState.ChangeAsync(writer, state => state with { HasAskedForHistory = true }, stopping);
            }

            _isAnnounced = true;
        }

        await changed.WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task AttachAsync(CancellationToken stopping)
    {
        if (service.IsLate && await queues.InspectAsync(service.Name) is null)
        {
            // Whatever was published while there was no queue can come only from the history.
            await ObserverState.ChangeAsync(writer, state => state with { HasAskedForHistory = false }, stopping);
        }

        // A pause that was ordered while the service was down must take hold before the first event does.
        var waiting = await queues.InspectAsync(Listener.ControlQueue(service.Name));
        await listener.OpenControlAsync(waiting?.Messages ?? 0, stopping);
    }
}
