using System.Text;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class Errors
{
    private const int MaxLength = 1000;

    /// <summary>An error as one line that is fit to store and to log.</summary>
    public static string Describe(Exception error)
    {
        var root = error.GetBaseException();
        return Clean($"{root.GetType().Name}: {root.Message}");
    }

    /// <summary>
    /// Makes text from outside safe to store and to log. It is shortened, and mail addresses and payment tokens are
    /// hidden. Control characters become spaces, because PostgreSQL refuses NUL.
    /// </summary>
    public static string Clean(string text)
    {
        var runes = text.EnumerateRunes().Take(MaxLength);
        var printable = string.Concat(runes.Select(rune => Rune.IsControl(rune) ? " " : rune.ToString()));
        return AddressOrToken().Replace(printable, "[hidden]");
    }

    [GeneratedRegex(@"[^\s<>@]+@[^\s<>]+|\b(pm|pi|tok|sk|rk|cus)_[\w*]+", RegexOptions.NonBacktracking)]
    private static partial Regex AddressOrToken();
}
