using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>
/// One row of a sheet. A cell that cannot be read is added to the sheet's errors, with its row, column and value.
/// </summary>
public sealed partial class SheetRow
{
    private readonly Sheet _sheet;
    private readonly GridRow _row;

    public SheetRow(Sheet sheet, int number, string[] cells) : this(sheet, new GridRow(number, cells), cells.Length)
    {
    }

    internal SheetRow(Sheet sheet, GridRow row, int width)
    {
        _sheet = sheet;
        _row = row;
        HasSlipped = row.Cells.Skip(width).Any(cell => cell is not "");
        if (HasSlipped)
        {
            Problem = $"Has {row.Cells.Length} cells, but the header has {width}. "
                + "Put quotes around a value that holds the separator.";
            sheet.Errors.Add($"row {Number}", Problem);
        }
    }

    public int Number => _row.Number;

    /// <summary>The row has more cells than the header. Only its first cell is surely in the right column.</summary>
    public bool HasSlipped { get; }

    /// <summary>The first problem that was found in the row.</summary>
    public string? Problem { get; private set; }

    /// <summary>The cell's unchanged text, or "" where the row or the file has none.</summary>
    public string Raw(Column column) =>
        _sheet.PlaceOf(column) is { } place && (place == 0 || !HasSlipped) ? _row[place] : "";

    /// <summary>The cell's value, in the format of a JSON request. Null if it is blank or unreadable.</summary>
    public string? Value(Column column) => Value(column, null);

    /// <summary>The same, where an amount may carry a sign of this currency.</summary>
    public string? Value(Column column, Currency? currency)
    {
        var cell = Raw(column);
        if (cell is "")
        {
            return null;
        }

        if (Cells.IsError(cell))
        {
            return Fail(column, "Is a spreadsheet's error, or a formula that was never calculated, and not a value.");
        }

        if (column.Kind == CellKind.Percent)
        {
            return ReadPercentage(column, cell);
        }

        if (column.RefusesPercentages && (TypeOf(column) == CellType.Percent || Percentages.HasSign(cell)))
        {
            return Fail(column, "Is a percentage, but this column takes an amount of money.");
        }

        return column.Kind switch
        {
            CellKind.Count or CellKind.Amount => ReadNumber(column, cell, currency),
            CellKind.Code => ReadCode(column, cell),
            CellKind.Text => ReadText(column, cell),
            _ => NullIfEmpty(Cells.Unescape(cell)),
        };
    }

    /// <summary>Null if the cell is blank or unreadable.</summary>
    public bool? Flag(Column column)
    {
        var flag = Cells.FlagOf(Raw(column));
        if (flag is null && Raw(column) is not "")
        {
            Fail(column, "Must be true or false.");
        }

        return flag;
    }

    /// <summary>The cell that says what the row is about. A row of totals has none.</summary>
    public string? Key(Column column)
    {
        const string StrayTotals = "Looks like a row of totals, but is not the last row or not the sum of the others. "
            + "Remove it, or put ' before it if it is no total.";
        return IsLabelledTotal(column) ? Fail(column, StrayTotals) : Value(column);
    }

    public bool IsLabelledTotal(Column key) =>
        _sheet.PlaceOf(key) is { } place && TableScan.IsLabelledTotal(_row, place);

    /// <summary>Records a problem with a cell, and always returns null.</summary>
    public string? Fail(Column column, string problem)
    {
        problem = Raw(column) is "" ? problem : $"{Shown(column)}: {problem}";
        if (column.IsExtra)
        {
            _sheet.Remark(Number, $"Left out: {_sheet.HeadingOf(column)}: {problem}");
        }
        else if (!HasSlipped)
        {
            _sheet.Errors.Add(_sheet.Where(Number, column), problem);
            Problem ??= $"{_sheet.HeadingOf(column)}: {problem}";
        }

        return null;
    }

    private static string? NullIfEmpty(string text) => text is "" ? null : text;

    private CellType TypeOf(Column column) => _row.TypeAt(_sheet.PlaceOf(column)!.Value);

    private string Shown(Column column)
    {
        // If a row's cells have shifted sideways, its payment token can be in any column.
        var mayHoldToken = Array.Exists(_sheet.Layout.Optional, other => other.Kind == CellKind.Secret);
        var isSecret = column.Kind == CellKind.Secret || (mayHoldToken && TokenOrCard().IsMatch(Raw(column)));
        return isSecret ? "(hidden)" : $"\"{Sheet.Cut(Raw(column))}\"";
    }

    private string? ReadCode(Column column, string cell)
    {
        if (Cells.IsRounded(cell))
        {
            return Fail(
                column,
                "Looks like a long number that a spreadsheet has rounded. "
                + "Format the column as text and enter it again, or put ' before it if it is right.");
        }

        if (TypeOf(column) == CellType.Date)
        {
            return Fail(
                column,
                "Is a date, which a spreadsheet makes of a code such as 1-2. "
                + "Format the column as text and enter it again.");
        }

        return NullIfEmpty(Cells.Unescape(cell));
    }

    private string? ReadText(Column column, string cell)
    {
        var text = WithoutControls(column, Cells.Unescape(cell));
        return NullIfEmpty(WithoutLineBreaks(column, text));
    }

    // Nobody can fix the rows of an export, and a stray character in a name is no reason to lose a count or an order.
    private string WithoutControls(Column column, string text)
    {
        if (!_sheet.Layout.IsExport || !Controls().IsMatch(text))
        {
            return text;
        }

        _sheet.RemarkOnce(Number, column, "has control characters, which are dropped");
        return Controls().Replace(text, "");
    }

    private string WithoutLineBreaks(Column column, string text)
    {
        if (column.LineBreak is "\n" || !text.AsSpan().ContainsAny('\n', '\r'))
        {
            return text;
        }

        _sheet.RemarkOnce(Number, column, "has a line break, and is read as one line");
        var lines = text.Split(['\n', '\r'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return string.Join(column.LineBreak, lines);
    }

    // Control characters, and the colour codes of a terminal.
    [GeneratedRegex(@"\e\[[0-9;]*m|[\p{Cc}-[\t\r\n]]")]
    private static partial Regex Controls();

    [GeneratedRegex(@"[A-Za-z]_\w|([0-9][ .\-/]?){13}")]
    private static partial Regex TokenOrCard();
}
