using System.Threading.Channels;

namespace Orderflow.Chassis;

/// <summary>
/// Wakes one sleeping loop. A signal that comes while the loop is busy is remembered, so no work waits for a timer.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class WakeSignal(TimeProvider time)
{
    private readonly Channel<bool> _signal =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public WakeSignal()
        : this(TimeProvider.System)
    {
    }

    public void Wake() => _signal.Writer.TryWrite(true);

    /// <summary>Returns at the next signal or after <paramref name="atMost"/>, whichever comes first.</summary>
    public async Task WaitAsync(TimeSpan atMost, CancellationToken cancellation)
    {
        if (_signal.Reader.TryRead(out _))
        {
            return;
        }

        var dueTime = atMost > TimeSpan.Zero ? atMost : TimeSpan.Zero;
        await using var timer = time.CreateTimer(_ => Wake(), null, dueTime, Timeout.InfiniteTimeSpan);
        await _signal.Reader.ReadAsync(cancellation);
    }
}
