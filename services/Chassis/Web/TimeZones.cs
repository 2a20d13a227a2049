using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>Reads the <c>timeZone</c> of a query.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class TimeZones
{
    private static readonly TimeSpan LargestOffset = TimeSpan.FromHours(14);

    /// <summary>Takes an IANA name or an offset such as UTC+02:00. No text means UTC, and a bad one is a 400.</summary>
    public static TimeZoneInfo InQuery(string? text)
    {
        if (Query.Text("timeZone", text) is not { } name)
        {
            return TimeZoneInfo.Utc;
        }

        return Find(name) ?? throw new RefusalException(Refusal.Invalid(
            "timeZone", "Must be the name of a time zone, such as Europe/Berlin, or an offset, such as UTC+02:00."));
    }

    /// <summary>Returns null for a name that this machine does not know.</summary>
    public static TimeZoneInfo? Find(string name) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(name, out var named) ? named : WithFixedOffset(name);

    private static TimeZoneInfo? WithFixedOffset(string text)
    {
        if (Offset().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var size = TimeSpan.ParseExact(parts["size"].Value, @"h\:mm", CultureInfo.InvariantCulture);
        if (size > LargestOffset)
        {
            return null;
        }

        var isBehind = parts["sign"].Value == "-";
        var name = $"UTC{(isBehind ? '-' : '+')}{size:hh\\:mm}";
        return TimeZoneInfo.CreateCustomTimeZone(name, isBehind ? -size : size, name, name);
    }

    // A plus that was not escaped in a URL arrives as a space.
    [GeneratedRegex(@"^UTC(?<sign>[-+ ])(?<size>[01]?[0-9]:[0-5][0-9])\z", RegexOptions.IgnoreCase)]
    private static partial Regex Offset();
}
