namespace Orderflow.Chassis;

/// <summary>The real time. Code that runs in a service asks for a <see cref="TimeProvider"/> instead.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Clock
{
    /// <summary>The <see cref="TimeProvider"/> that a service gets, unless it registers another.</summary>
    internal static TimeProvider Real { get; } = new WholeMicroseconds();

    /// <summary>UTC in whole microseconds.</summary>
    public static DateTimeOffset Now => Real.GetUtcNow();

    /// <summary>PostgreSQL stores no finer time, so these times read back from it unchanged.</summary>
    private sealed class WholeMicroseconds : TimeProvider
    {
        public override DateTimeOffset GetUtcNow()
        {
            var now = base.GetUtcNow();
            return now.AddTicks(-(now.Ticks % TimeSpan.TicksPerMicrosecond));
        }
    }
}
