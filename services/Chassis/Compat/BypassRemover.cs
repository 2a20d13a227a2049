namespace Orderflow.Chassis;

/// <summary>
/// Version 1.0 bound the Journal's queue directly to every event, which bypasses the filter in <see cref="Bundles"/>.
/// This job removes that binding. It first waits until the Journal has listened for longer than a publish can take,
/// because a relay may still be publishing a batch whose bundle found no queue.
/// </summary>
internal sealed class BypassRemover(Listener listener, QueueInspector queues) : IPeriodicJob
{
    private bool _wasListening;

    public async Task<TimeSpan> RunAsync(CancellationToken stopping)
    {
        if (!_wasListening)
        {
            _wasListening = listener.IsListening && listener.IsHealthy;
            return Broker.SendTimeout * 2;
        }

        _wasListening = false;
        await queues.RemoveJournalBypassAsync();
        return TimeSpan.FromHours(1);
    }
}
