namespace Orderflow.Chassis;

/// <summary>
/// A replica handles only so many events at once. If they all waited for a locked row, no other event could be handled.
/// So an event for which <see cref="LockWaits"/> has no room goes to the back of the service's queue.
/// </summary>
internal sealed class Requeuer(ServiceInfo service, Broker broker, TimeProvider time)
{
    // Without a pause, such events would circle through the queue as fast as the machine allows.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    /// <summary>Returns once the event is committed, or the broker has confirmed its copy.</summary>
    public async Task HandleOrRequeueAsync(
        Func<Task> handle, Func<byte[]> body, string? traceParent, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await handle();
                return;
            }
            catch (TooManyLockWaitsException)
            {
                await Task.Delay(Pause, time, cancellation);
                if (await TryRequeueAsync(body(), traceParent))
                {
                    return;
                }
            }
        }
    }

    private async Task<bool> TryRequeueAsync(byte[] body, string? traceParent)
    {
        try
        {
            await broker.ResendAsync(service.Name, body, traceParent);
            return true;
        }
        catch (Exception)
        {
            // The broker's fault is not the event's, so the event must not become a dead letter.
            return false;
        }
    }
}
