namespace Orderflow.Chassis;

/// <summary>
/// Waits until the service has handled the events in its queue. Use it before a decision that depends on an event not
/// having arrived, such as cancelling an order at its deadline.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Inbox
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly string _queue;
    private readonly Listener _listener;
    private readonly QueueInspector _queues;
    private readonly BusActivity _activity;
    private readonly TimeProvider _time;

    internal Inbox(
        ServiceInfo service, Listener listener, QueueInspector queues, BusActivity activity, TimeProvider time)
    {
        _queue = service.Name;
        _listener = listener;
        _queues = queues;
        _activity = activity;
        _time = time;
    }

    /// <summary>
    /// Returns once the queue has been empty, and this replica has handled the events that it had received by then.
    /// Throws if the broker cannot be reached.
    /// </summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        while (!await IsQueueEmptyAsync())
        {
            await Task.Delay(PollInterval, _time, cancellation);
        }

        // Up to a full prefetch of events may still be on their way from the broker. The first wait lets them arrive.
        var mostToHandle = _activity.Received + Listener.Prefetch;
        do
        {
            await Task.Delay(PollInterval, _time, cancellation);
        }
        while (_activity.IsBusy && _activity.Handled < mostToHandle);
    }

    private async Task<bool> IsQueueEmptyAsync() =>
        _listener.IsListening && await _queues.InspectAsync(_queue) is { Messages: 0, Consumers: > 0 };
}
