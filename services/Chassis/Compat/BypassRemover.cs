namespace Orderflow.Chassis;

/// <summary>
/// Version 1.0 bound the Journal's queue to every event directly, past the exchange that now holds bundled events back.
/// This removes that binding, once no relay can still be publishing a batch whose bundle found no queue.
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
