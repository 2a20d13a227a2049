namespace Orderflow.Chassis;

/// <summary>Compares names, and allows for typos.</summary>
internal static class Spelling
{
    /// <summary>Returns a name in lower case, without spaces and punctuation.</summary>
    public static string KeyOf(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Select(Narrow)).ToLowerInvariant();

    /// <summary>Converts a full-width character, as an East Asian keyboard types it, to its ASCII form.</summary>
    public static char Narrow(char character) =>
        character is >= '！' and <= '～' ? (char)(character - '！' + '!') : character;

    /// <summary>
    /// True if the keys differ by at most one typo, or by two if the known key is long. A typo is a letter that is
    /// added, dropped, changed, or swapped with the next one.
    /// </summary>
    public static bool IsSlipOf(string known, string key) => IsWithin(known, key, typos: known.Length > 8 ? 2 : 1);

    private static bool IsWithin(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int typos)
    {
        var same = a.CommonPrefixLength(b);
        a = a[same..];
        b = b[same..];
        if (a.IsEmpty || b.IsEmpty)
        {
            return a.Length + b.Length <= typos;
        }

        if (typos == 0)
        {
            return false;
        }

        // The first letters differ. Try each kind of typo: dropped, added, changed and swapped.
        var areSwapped = a.Length > 1 && b.Length > 1 && a[0] == b[1] && a[1] == b[0];
        return IsWithin(a[1..], b, typos - 1)
            || IsWithin(a, b[1..], typos - 1)
            || IsWithin(a[1..], b[1..], typos - 1)
            || (areSwapped && IsWithin(a[2..], b[2..], typos - 1));
    }
}
