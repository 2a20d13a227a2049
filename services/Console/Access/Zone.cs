using System.Globalization;

namespace Orderflow.Gateway.Console;

/// <summary>A visitor's time zone, in which the console shows times and reads those that are typed.</summary>
public sealed class Zone(TimeZoneInfo zone)
{
    public static Zone Utc { get; } = new(TimeZoneInfo.Utc);

    public string Name => zone.Id;

    /// <summary>
    /// Each name is an IANA name or an offset such as <c>UTC+02:00</c>. If none is known, the zone is UTC.
    /// </summary>
    public static Zone FirstKnown(params string?[] names)
    {
        var known = names.OfType<string>().Select(TimeZones.Find).FirstOrDefault(found => found is not null);
        return known is null ? Utc : new(known);
    }

    public DateTimeOffset Local(DateTimeOffset time) => TimeZoneInfo.ConvertTime(time, zone);

    public string Show(DateTimeOffset time, string format = "yyyy-MM-dd HH:mm:ss") =>
        Local(time).ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A time on the visitor's clock, as the API takes it.</summary>
    public string? ForApi(DateTime? local)
    {
        if (local is not { } time)
        {
            return null;
        }

        // Only a DateTimeOffset can write an offset as +02:00. Its date does not matter.
        var offset = zone.GetUtcOffset(DateTime.SpecifyKind(time, DateTimeKind.Unspecified));
        return $"{time:yyyy-MM-ddTHH:mm:ss.FFFFFF}{new DateTimeOffset(2000, 1, 1, 0, 0, 0, offset):zzz}";
    }
}
