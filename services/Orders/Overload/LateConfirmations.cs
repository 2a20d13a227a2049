namespace Orderflow.Orders;

/// <summary>Remembers when this replica last confirmed an order late.</summary>
public sealed class LateConfirmations
{
    private long _lastTicks;

    public TimeSpan SinceLast => TimeSpan.FromTicks(Clock.Now.UtcTicks - Volatile.Read(ref _lastTicks));

    public void Record(Outcome committed)
    {
        var now = Clock.Now;
        if (OrderBacklog.IsLateConfirmation(committed, now))
        {
            Volatile.Write(ref _lastTicks, now.UtcTicks);
        }
    }
}
