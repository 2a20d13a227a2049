using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace Orderflow.Journal;

/// <summary>
/// Patterns of event types: a name (<c>order.placed</c>), a family (<c>order.*</c>), an ending (<c>*.cancelled</c>)
/// or all (<c>*</c>).
/// </summary>
public static partial class TypePatterns
{
    public const int MaxPatterns = 50;

    public static string? ProblemWith(string pattern) => Valid().IsMatch(pattern)
        ? null
        : "Must be an event type such as order.placed, in lower case, with * for any part: order.*";

    public static bool Match(IEnumerable<string> patterns, string type) =>
        patterns.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, type, ignoreCase: false));

    /// <summary>The pattern for SQL's LIKE.</summary>
    public static string ToLike(string pattern) =>
        pattern.Replace("_", @"\_", StringComparison.Ordinal).Replace('*', '%');

    [GeneratedRegex(@"^[a-z0-9_.*\-]{1,100}\z")]
    private static partial Regex Valid();
}
