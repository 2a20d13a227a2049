namespace Orderflow.Chassis;

public enum CellKind { Text, Code, Count, Amount, Secret }

/// <summary>A column, known by any of its headings in any case, spacing or punctuation.</summary>
public sealed class Column(CellKind kind, params string[] headings)
{
    public CellKind Kind => kind;

    public string Name => headings[0];

    internal string[] Keys { get; } = Array.ConvertAll(headings, KeyOf);

    internal static string KeyOf(string heading) => string.Concat(heading.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>True for a heading that is one of ours with a slip in it, or with something added.</summary>
    internal bool Resembles(string key) =>
        Keys.Any(own => own.Length >= 7 && (key.StartsWith(own, StringComparison.Ordinal) || IsWithin(own, key, slips: own.Length > 8 ? 2 : 1)));

    private static bool IsWithin(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int slips)
    {
        var same = a.CommonPrefixLength(b);
        a = a[same..];
        b = b[same..];
        return a.IsEmpty || b.IsEmpty ? a.Length + b.Length <= slips
            : slips > 0 && (IsWithin(a[1..], b, slips - 1) || IsWithin(a, b[1..], slips - 1) || IsWithin(a[1..], b[1..], slips - 1)
                || (a.Length > 1 && b.Length > 1 && a[0] == b[1] && a[1] == b[0] && IsWithin(a[2..], b[2..], slips - 1)));
    }
}

/// <summary>One kind of file. A row that has all the required headings is its header.</summary>
public sealed record Layout(string Name, Column[] Required, Column[] Optional)
{
    /// <summary>Columns that must not be dropped for a slip in their heading, such as a discount.</summary>
    public Column[] Guarded { get; init; } = [];
}

/// <summary>How a file was understood.</summary>
public sealed record SheetFormat(string Layout, string Encoding, string Separator, DecimalMark? DecimalMark, int HeaderRow, int Rows, string[] IgnoredColumns);

/// <summary>Something to know about a row that did not stop the import.</summary>
public sealed record Remark(int Row, string Message);
