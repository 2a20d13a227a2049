using System.Globalization;

namespace Orderflow.Notifications;

public static class Locales
{
    // The first three subtags are language, script and region. Further ones do not affect a number format. They are cut
    // off, because the runtime caches every culture that it is asked for.
    private const int MaxSubtags = 3;

    /// <summary>Only a buyer's locale may affect a text. Logs, errors and mails do not depend on LANG.</summary>
    public static void UseInvariantCultureByDefault() =>
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

    /// <summary>A language tag and its fallbacks, in lower case. For example: de-at, then de.</summary>
    public static IEnumerable<string> Fallbacks(string? locale)
    {
        var subtags = locale?.ToLowerInvariant().Split('-', '_') ?? [];
        return Enumerable.Range(1, subtags.Length).Reverse().Select(count => string.Join('-', subtags[..count]));
    }

    public static NumberFormatInfo NumberFormatOf(string? locale)
    {
        var culture = Fallbacks(locale)
            .TakeLast(MaxSubtags)
            .Select(FindCulture)
            .FirstOrDefault(found => found is not null);
        return culture?.NumberFormat ?? NumberFormatInfo.InvariantInfo;
    }

    private static CultureInfo? FindCulture(string tag)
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
