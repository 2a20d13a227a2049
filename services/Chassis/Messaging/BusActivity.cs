namespace Orderflow.Chassis;

/// <summary>
/// Records what this replica has received and sent. Chassis keeps its own record, because MassTransit can report a
/// bus as healthy when it does nothing.
/// </summary>
internal sealed class BusActivity
{
    private long _received;
    private long _handled;

    public long Received => Interlocked.Read(ref _received);

    /// <summary>The number of received messages whose handling has ended, with or without success.</summary>
    public long Handled => Interlocked.Read(ref _handled);

    public bool IsBusy => Handled < Received;

    /// <summary>Set when a <see cref="Probe"/> arrives.</summary>
    public bool WasProbed { get; set; }

    public bool LastSendFailed { get; set; }

    /// <summary>Counts a message as received now, and as handled when <paramref name="handling"/> ends.</summary>
    public async Task CountAsync(Task handling)
    {
        Interlocked.Increment(ref _received);
        try
        {
            await handling;
        }
        finally
        {
            Interlocked.Increment(ref _handled);
        }
    }
}
