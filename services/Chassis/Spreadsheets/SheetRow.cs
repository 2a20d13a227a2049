using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>One row of a sheet. What cannot be read is noted in the sheet's errors, with its row, column and value.</summary>
public sealed partial class SheetRow(Sheet sheet, int number, string[] cells)
{
    public int Number => number;

    /// <summary>The cell as it stands, or "" where the row or the file has none.</summary>
    public string Raw(Column column) => sheet.PlaceOf(column) is { } place && place < cells.Length ? cells[place] : "";

    /// <summary>The cell as a JSON request would spell it. Null if it is blank or unreadable.</summary>
    public string? Value(Column column) => (Raw(column), column.Kind) switch
    {
        ("", _) => null,
        (var cell, CellKind.Count or CellKind.Amount) => ReadNumber(column, cell),
        (var cell, CellKind.Code) when Cells.IsRounded(cell) => Fail(
            column, "Looks like a long number that a spreadsheet has rounded. Format the column as text and enter it again, or put ' before it if it is right."),
        ("#N/A" or "#REF!" or "#VALUE!" or "#NAME?" or "#DIV/0!", _) => Fail(column, "Is a spreadsheet's error, not a value."),
        var (cell, _) => Cells.Unescape(cell) is { Length: > 0 } text ? text : null,
    };

    /// <summary>The cell that says what the row is about. A row of totals has none.</summary>
    public string? Key(Column column) =>
        Cells.IsTotal(Raw(column)) ? Fail(column, "Looks like a row of totals. Remove it, or put ' before it if it is not.") : Value(column);

    /// <summary>Notes a problem with a cell, and returns no value.</summary>
    public string? Fail(Column column, string problem)
    {
        sheet.Errors.Add(sheet.Where(number, column), Raw(column) is "" ? problem : $"{Shown(column)}: {problem}");
        return null;
    }

    private string Shown(Column column)
    {
        // A row that has slipped sideways puts its payment token in any column.
        var mayHoldToken = Array.Exists(sheet.Layout.Optional, other => other.Kind == CellKind.Secret);
        return column.Kind == CellKind.Secret || (mayHoldToken && TokenOrCard().IsMatch(Raw(column))) ? "(hidden)" : $"\"{Sheet.Cut(Raw(column))}\"";
    }

    private string? ReadNumber(Column column, string cell)
    {
        const string Example = "Must be a number such as 1234.50 or 1.234,50, with no unit or currency sign.";
        if (sheet.GivenMark is { } given)
        {
            return Numbers.Read(cell, given) ?? Fail(column, $"Is not a number with a decimal {Json.Name(given)}, as ?decimal= says it is.");
        }

        var (point, comma) = (Numbers.Read(cell, DecimalMark.Point), Numbers.Read(cell, DecimalMark.Comma));
        return point is null || comma is null || point == comma ? point ?? comma ?? Fail(column, Example) : sheet.Format.DecimalMark switch
        {
            DecimalMark.Point => point,
            DecimalMark.Comma => comma,
            // Spreadsheets with a decimal comma separate by semicolons, and a count has no fraction.
            _ when column.Kind == CellKind.Count && sheet.Format.Separator is "," && cell.Contains(',') && !sheet.MixesMarks => point,
            _ => Fail(column, $"Is ambiguous: add ?decimal=point if it means {point}, or ?decimal=comma if it means {comma}."),
        };
    }

    [GeneratedRegex(@"[A-Za-z]_\w|([0-9][ .\-/]?){13}")]
    private static partial Regex TokenOrCard();
}
