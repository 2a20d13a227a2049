using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Orders;

/// <summary>The header <c>Prefer: wait=10</c> (RFC 7240), with which a client asks to wait for the result.</summary>
public static partial class PreferHeader
{
    private const int MaxSeconds = 30;

    public static DescribedParameter Description { get; } = new(
        "Prefer",
        $"wait=10 holds the answer until the order is confirmed or cancelled, for up to {MaxSeconds} seconds.",
        InHeader: true);

    /// <summary>Returns the time that the client wants to wait, and confirms that time in the response.</summary>
    public static TimeSpan? AcceptWait(HttpContext http)
    {
        if (!http.Request.Headers.TryGetValue("Prefer", out var preferences))
        {
            return null;
        }

        var wait = WaitPreference().Match(preferences.ToString());
        if (!wait.Success)
        {
            return null;
        }

        var requested = double.Parse(wait.Groups["seconds"].ValueSpan, CultureInfo.InvariantCulture);
        var seconds = (int)Math.Min(MaxSeconds, requested);
        http.Response.Headers["Preference-Applied"] = $"wait={seconds}";
        return TimeSpan.FromSeconds(seconds);
    }

    [GeneratedRegex("""(^|,)\s*wait\s*=\s*"?(?<seconds>[0-9]{1,20})"?\s*($|[,;])""", RegexOptions.IgnoreCase)]
    private static partial Regex WaitPreference();
}
