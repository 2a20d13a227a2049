namespace Orderflow.Gateway.Console;

/// <summary>An event that the diagram draws.</summary>
public sealed record Pulse(Guid Id, string Type, string Service, int Depth, DateTimeOffset ReceivedAt);

/// <summary>A few seconds of the chart. <c>Shipped</c> counts only orders that were also seen placed.</summary>
public readonly record struct Slice(int Placed, int Shipped, TimeSpan ToShip)
{
    public TimeSpan? MeanToShip => Shipped > 0 ? ToShip / Shipped : null;
}

/// <summary>A summary of the latest events. Its size does not grow with the rate of events.</summary>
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

    public void Count(CloudEvent received, DateTimeOffset now)
    {
        lock (_lock)
        {
            if (!_pulses.Exists(pulse => pulse.Type == received.Type && now - pulse.ReceivedAt < PulseGap))
            {
                _pulses.RemoveAll(pulse => now - pulse.ReceivedAt > PulseLife);
                _pulses.Add(new(received.Id, received.Type, received.Service, received.Depth, now));
                var expired = _slices.Keys.Where(old => old <= IndexOf(now) - SliceCount).ToList();
                expired.ForEach(old => _slices.Remove(old));
            }

            var index = IndexOf(received.Time);
            var slice = _slices.GetValueOrDefault(index);
            if (received.Type is "order.placed")
            {
                _slices[index] = slice with { Placed = slice.Placed + 1 };
                if (_open.Count < MaxOpenOrders)
                {
                    _open[received.Subject] = received.Time;
                }
            }
            else if (received.Type is "order.cancelled")
            {
                _open.Remove(received.Subject);
            }
            else if (received.Type is "order.shipped" && _open.Remove(received.Subject, out var placedAt))
            {
                var timeToShip = received.Time - placedAt;
                _slices[index] = slice with { Shipped = slice.Shipped + 1, ToShip = slice.ToShip + timeToShip };
            }
        }
    }

    public Pulse[] PulsesAfter(DateTimeOffset time)
    {
        lock (_lock)
        {
            return [.. _pulses.Where(pulse => pulse.ReceivedAt > time)];
        }
    }

    /// <summary>The window that ends now, oldest first.</summary>
    public Slice[] Slices(DateTimeOffset now)
    {
        lock (_lock)
        {
            var indexes = Enumerable.Range(1 - SliceCount, SliceCount).Select(offset => IndexOf(now) + offset);
            return [.. indexes.Select(index => _slices.GetValueOrDefault(index))];
        }
    }

    private static long IndexOf(DateTimeOffset time) => time.ToUnixTimeSeconds() / SliceSeconds;
}
