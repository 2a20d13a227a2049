using Orderflow.Chassis;

namespace Orderflow.Tests.Chassis;

/// <summary>
/// The real time, which a test can move forward. Timers still run in real time, so a whole service can run on it.
/// </summary>
public sealed class SkippingClock : TimeProvider
{
    private long _skippedTicks;

    public void Skip(TimeSpan time) => Interlocked.Add(ref _skippedTicks, time.Ticks);

    public override DateTimeOffset GetUtcNow() => Clock.Now.AddTicks(Interlocked.Read(ref _skippedTicks));
}
