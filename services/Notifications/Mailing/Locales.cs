using System.Globalization;

namespace Orderflow.Notifications;

public static class Locales
{
    // Language, script and region. What follows them changes no number, and the runtime keeps every culture that it is asked for.
    private const int MaxSubtags = 3;

    /// <summary>Only a buyer's locale may shape text: logs, errors and other mails are the same under any LANG.</summary>
    public static void IgnoreTheMachines() => CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

    /// <summary>A tag and what it falls back to, in lower case: de-at, then de.</summary>
    public static IEnumerable<string> Fallbacks(string? locale)
    {
        var subtags = locale?.ToLowerInvariant().Split('-', '_') ?? [];
        return Enumerable.Range(1, subtags.Length).Reverse().Select(count => string.Join('-', subtags[..count]));
    }

    public static NumberFormatInfo NumbersOf(string? locale) =>
        Fallbacks(locale).TakeLast(MaxSubtags).Select(Known).FirstOrDefault(culture => culture is not null)?.NumberFormat ?? NumberFormatInfo.InvariantInfo;

    private static CultureInfo? Known(string tag)
    {
        try
        {
            return CultureInfo.GetCultureInfo(tag, predefinedOnly: true);
        }
        catch (CultureNotFoundException)
        {
            return null;
        }
    }
}
