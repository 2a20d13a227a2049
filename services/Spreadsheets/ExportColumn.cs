using System.Globalization;

namespace Orderflow.Chassis;

/// <summary>A column of an export. In a workbook, text keeps its leading zeros, and numbers can be summed.</summary>
public sealed class ExportColumn<TRow>
{
    public ExportColumn(string heading, Func<TRow, string?> text)
    {
        Heading = heading;
        Value = text;
        IsText = true;
    }

    public ExportColumn(string heading, Func<TRow, bool> flag) : this(heading, row => flag(row) ? "true" : "false")
    {
    }

    public ExportColumn(string heading, Func<TRow, decimal?> number)
    {
        Heading = heading;
        Value = row => number(row);
    }

    /// <summary>
    /// The column holds rates, in percent. A rate under 1 is written with %, because an import refuses a bare 0.25.
    /// </summary>
    public bool IsRate { get; init; }

    internal string Heading { get; }

    internal bool IsText { get; }

    private Func<TRow, object?> Value { get; }

    /// <summary>Text, a decimal, or null for an empty cell.</summary>
    internal object? CellOf(TRow row) => Value(row) switch
    {
        decimal rate and > 0 and < 1 when IsRate => string.Create(CultureInfo.InvariantCulture, $"{rate}%"),
        var value => value,
    };
}
