namespace Orderflow.Gateway.Console;

/// <summary>An event that the diagram draws.</summary>
public sealed record Pulse(Guid Id, string Type, string Service, int Depth, DateTimeOffset HeardAt);

/// <summary>A few seconds of the chart. <c>Shipped</c> counts only orders that were also seen placed.</summary>
public readonly record struct Slice(int Placed, int Shipped, TimeSpan ToShip)
{
    public TimeSpan? MeanToShip => Shipped > 0 ? ToShip / Shipped : null;
}

/// <summary>What the stream has brought lately, reduced to a size that does not grow with the rate of events.</summary>
public sealed class Traffic(DateTimeOffset since)
{
    public const int SliceCount = 60;
    public const int SliceSeconds = 5;
    public static readonly TimeSpan Window = TimeSpan.FromSeconds(SliceCount * SliceSeconds);

    private const int MaxOpenOrders = 100_000;
    private static readonly TimeSpan PulseGap = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PulseLife = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly Dictionary<long, Slice> _slices = [];
    private readonly Dictionary<Guid, DateTimeOffset> _open = [];
    private readonly List<Pulse> _pulses = [];

    public DateTimeOffset Since => since;

    public void Count(CloudEvent heard, DateTimeOffset now)
    {
        lock (_lock)
        {
            if (!_pulses.Exists(pulse => pulse.Type == heard.Type && now - pulse.HeardAt < PulseGap))
            {
                _pulses.RemoveAll(pulse => now - pulse.HeardAt > PulseLife);
                _pulses.Add(new(heard.Id, heard.Type, heard.Service, heard.Depth, now));
                _slices.Keys.Where(old => old <= IndexOf(now) - SliceCount).ToList().ForEach(old => _slices.Remove(old));
            }

            var index = IndexOf(heard.Time);
            var slice = _slices.GetValueOrDefault(index);
            if (heard.Type is "order.placed")
            {
                _slices[index] = slice with { Placed = slice.Placed + 1 };
                if (_open.Count < MaxOpenOrders)
                {
                    _open[heard.Subject] = heard.Time;
                }
            }
            else if (heard.Type is "order.shipped" or "order.cancelled" && _open.Remove(heard.Subject, out var placedAt) && heard.Type is "order.shipped")
            {
                _slices[index] = slice with { Shipped = slice.Shipped + 1, ToShip = slice.ToShip + (heard.Time - placedAt) };
            }
        }
    }

    public Pulse[] PulsesAfter(DateTimeOffset time)
    {
        lock (_lock)
        {
            return [.. _pulses.Where(pulse => pulse.HeardAt > time)];
        }
    }

    /// <summary>The window that ends now, oldest first.</summary>
    public Slice[] Slices(DateTimeOffset now)
    {
        lock (_lock)
        {
            return [.. Enumerable.Range(1 - SliceCount, SliceCount).Select(back => _slices.GetValueOrDefault(IndexOf(now) + back))];
        }
    }

    private static long IndexOf(DateTimeOffset time) => time.ToUnixTimeSeconds() / SliceSeconds;
}
