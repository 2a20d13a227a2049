namespace Orderflow.Chassis;

/// <summary>For a decision that rests on something not having been heard, such as a deadline.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Inbox
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(500);

    private readonly string _queue;
    private readonly Listener _listener;
    private readonly QueueInspector _queues;
    private readonly BusActivity _activity;

    internal Inbox(ServiceInfo service, Listener listener, QueueInspector queues, BusActivity activity) =>
        (_queue, _listener, _queues, _activity) = (service.Name, listener, queues, activity);

    /// <summary>Returns once the queue has been empty, and this replica has handled what it had in hand then. Throws while the broker is away.</summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        while (!_listener.IsListening || await _queues.InspectAsync(_queue) is not { Messages: 0, Consumers: > 0 })
        {
            await Task.Delay(Glance, cancellation);
        }

        // The first wait is for deliveries that are on their way.
        var enough = _activity.Heard + Listener.Prefetch;
        do
        {
            await Task.Delay(Glance, cancellation);
        }
        while (_activity.HasWorkInHand && _activity.Handled < enough);
    }
}
