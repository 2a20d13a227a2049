using System.Globalization;

namespace Orderflow.Gateway.Console;

/// <summary>A visitor's time zone, in which the console shows times and reads those that are typed.</summary>
public sealed class Zone(TimeZoneInfo zone)
{
    private const int MaxOffsetMinutes = 14 * 60;

    public static Zone Utc { get; } = new(TimeZoneInfo.Utc);

    public string Name => zone.Id;

    /// <summary>A zone that this machine does not know is taken at the offset that it has now.</summary>
    public static Zone Of(string? name, int offsetMinutes)
    {
        if (name is not null && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var known))
        {
            return new(known);
        }

        var offset = TimeSpan.FromMinutes(Math.Clamp(offsetMinutes, -MaxOffsetMinutes, MaxOffsetMinutes));
        var id = $"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}";
        return new(TimeZoneInfo.CreateCustomTimeZone(id, offset, id, id));
    }

    public string Show(DateTimeOffset time, string format = "yyyy-MM-dd HH:mm:ss") => TimeZoneInfo.ConvertTime(time, zone).ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A time on the visitor's clock, as the API takes it.</summary>
    public string? ForApi(DateTime? local) => local is { } time
        ? $"{time:yyyy-MM-ddTHH:mm:ss.FFFFFF}{new DateTimeOffset(2000, 1, 1, 0, 0, 0, zone.GetUtcOffset(DateTime.SpecifyKind(time, DateTimeKind.Unspecified))):zzz}"
        : null;
}
