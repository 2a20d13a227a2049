using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>
/// A date or a time from a request, written with the year first. A date spans its whole day, from <c>Start</c> to
/// <c>End</c>. A value without an offset is in UTC.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial record Moment(DateTimeOffset Start, DateTimeOffset End, bool HasOffset)
{
    internal const string InvalidMessage = "Must be a date or a time, such as 2026-03-02 or 2026-03-02T09:15:00+01:00.";

    /// <summary>Returns null if the text is not a date or a time.</summary>
    public static Moment? Read(string text)
    {
        if (Pattern().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var hasTime = parts["time"].Success;
        var time = hasTime ? parts["time"].Value : "00:00";
        var normalized = $"{parts["year"]}-{parts["month"]}-{parts["day"]} {time}{OffsetOf(parts)}";
        var isParsed = DateTimeOffset.TryParse(normalized, CultureInfo.InvariantCulture, out var parsed);
        if (!isParsed || parsed.Year is < 1900 or > 9000)
        {
            return null;
        }

        // PostgreSQL stores whole microseconds.
        var ticks = parsed.UtcTicks - (parsed.UtcTicks % TimeSpan.TicksPerMicrosecond);
        var start = new DateTimeOffset(ticks, TimeSpan.Zero);
        var end = hasTime ? start : start.AddDays(1).AddMicroseconds(-1);
        return new(start, end, HasOffset: parts["zone"].Success);
    }

    /// <summary>Reads a query parameter. An invalid value gets a 400 that names the parameter.</summary>
    public static Moment? InQuery(string name, string? text)
    {
        if (Query.Text(name, text) is not { } given)
        {
            return null;
        }

        return Read(given) ?? throw new RefusalException(Refusal.Invalid(name, InvalidMessage));
    }

    private static string OffsetOf(GroupCollection parts)
    {
        if (!parts["hours"].Success)
        {
            return "Z";
        }

        // A plus that was not escaped in a URL arrives as a space.
        var sign = parts["sign"].Value is "-" ? '-' : '+';
        return $"{sign}{parts["hours"]}:{parts["minutes"].Value.PadLeft(2, '0')}";
    }

    [GeneratedRegex("""
        ^(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
        ([T\ ](?<time>[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,9})?)?)
            (?<zone>\ ?(Z|UTC)|\ ?(?<sign>[-+\ ])(?<hours>[0-9]{2})(:?(?<minutes>[0-9]{2}))?)?)?\z
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
