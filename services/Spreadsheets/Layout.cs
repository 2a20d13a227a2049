namespace Orderflow.Chassis;

public enum CellKind { Text, Code, Count, Amount, Secret, Percent }

/// <summary>A column, known by any of its headings in any case, spacing or punctuation.</summary>
public sealed class Column(CellKind kind, params string[] headings)
{
    public CellKind Kind => kind;

    public string Name => headings[0];

    /// <summary>The text that replaces a line break in a cell.</summary>
    public string LineBreak { get; init; } = " ";

    /// <summary>A row is valid without this column. An unreadable cell is left out, with a remark.</summary>
    public bool IsExtra { get; init; }

    /// <summary>
    /// For an amount that people also think of as a rate, such as a discount. It keeps 10% from being read as 0.10.
    /// </summary>
    public bool RefusesPercentages { get; init; }

    internal string[] Keys { get; } = Array.ConvertAll(headings, Spelling.KeyOf);

    /// <summary>True for one of this column's headings with a typo in it, or with something appended.</summary>
    internal bool Resembles(string key) => Keys
        .Where(own => own.Length >= 7)
        .Any(own => key.StartsWith(own, StringComparison.Ordinal) || Spelling.IsSlipOf(own, key));
}

/// <summary>One kind of file. A row that has all the required headings is its header.</summary>
public sealed record Layout(string Name, Column[] Required, Column[] Optional)
{
    /// <summary>Columns that must not be ignored because of a typo in their heading, such as a discount.</summary>
    public Column[] Guarded { get; init; } = [];

    /// <summary>The column that says what a row is about, and that a row of totals leaves blank or labels.</summary>
    public Column? Key { get; init; }

    /// <summary>
    /// Another program writes such files, so nobody can be asked to edit them. The good rows are imported without the
    /// bad ones. If a file has two headings for one column, the heading that the column lists first is read.
    /// </summary>
    public bool IsExport { get; init; }

    /// <summary>
    /// For a layout that is known by the order and the cells of its columns, such as one whose headings are translated.
    /// It gives the place of each column, from 0, or null if the table is of another kind.
    /// </summary>
    public Func<TableStart, Dictionary<Column, int>?>? FindColumns { get; init; }

    /// <summary>
    /// The program separates cells by tabs and puts no quotes around them, so a quote is part of the text.
    /// </summary>
    public bool HasBareQuotes { get; init; }
}

/// <summary>
/// How a file was understood. A workbook has the encoding <c>xlsx</c>, no separator, and the name of the <c>Sheet</c>
/// that was read.
/// </summary>
public sealed record SheetFormat(
    string Layout,
    string Encoding,
    string Separator,
    DecimalMark? DecimalMark,
    int HeaderRow,
    int Rows,
    string[] IgnoredColumns)
{
    public string? Sheet { get; init; }
}

/// <summary>Something to know about a row that did not stop the import.</summary>
public sealed record Remark(int Row, string Message);
