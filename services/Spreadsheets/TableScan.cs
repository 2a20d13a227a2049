using System.Globalization;

namespace Orderflow.Chassis;

/// <summary>The facts about a table that need a pass over all its rows.</summary>
/// <param name="Rows">The number of rows, without a row of totals.</param>
/// <param name="Marks">The decimal marks that the table's numbers prove.</param>
/// <param name="TotalsRow">The number of the last row, if that row is the sum of the others.</param>
internal sealed record TableScan(int Rows, HashSet<DecimalMark> Marks, int? TotalsRow)
{
    private static readonly DecimalMark[] BothMarks = Enum.GetValues<DecimalMark>();

    public static TableScan Of(IEnumerable<GridRow> body, int[] numericPlaces, int? keyPlace, int maxRows)
    {
        var count = 0;
        var marks = new HashSet<DecimalMark>();
        var last = default(GridRow);
        foreach (var row in body)
        {
            count++;
            if (count > maxRows)
            {
                var problem = $"The file has more than {maxRows:N0} rows. Split it.";
                throw new RefusalException(new(StatusCodes.Status413PayloadTooLarge, problem));
            }

            last = row;
            foreach (var place in numericPlaces)
            {
                if (MarkAt(row, place) is { } mark)
                {
                    marks.Add(mark);
                }
            }
        }

        if (count == 0)
        {
            throw new RefusalException(Refusal.Invalid("file", "Has a header, but no rows."));
        }

        var endsWithTotals = HasTotalsLabel() && numericPlaces.Any(IsSum);
        return endsWithTotals ? new(count - 1, marks, last.Number) : new(count, marks, null);

        bool HasTotalsLabel()
        {
            if (count < 2 || keyPlace is not { } key)
            {
                return false;
            }

            // Someone who sums every column also sums a numeric key column. The label is then in another cell.
            return IsLabelledTotal(last, key) || (count > 2 && Array.Exists(last.Cells, Cells.IsTotal) && IsSum(key));
        }

        bool IsSum(int place) => BothMarks.Any(mark =>
            ValueAt(last, place, mark) is { } total && total == body.SkipLast(1).Sum(row => ValueAt(row, place, mark)));
    }

    public static bool IsLabelledTotal(GridRow row, int keyPlace) =>
        row[keyPlace] is "" ? Array.Exists(row.Cells, Cells.IsTotal) : Cells.IsTotal(row[keyPlace]);

    private static DecimalMark? MarkAt(GridRow row, int place) =>
        row.TypeAt(place) == CellType.Text ? Numbers.MarkOf(Numbers.Normalise(row[place]).Text) : null;

    private static decimal? ValueAt(GridRow row, int place, DecimalMark mark)
    {
        var isNumberCell = row.TypeAt(place) is CellType.Number or CellType.Percent;
        var text = isNumberCell ? row[place] : Numbers.Read(Numbers.Normalise(row[place]).Text, mark);
        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);

        // The limit keeps a sum from overflowing.
        return isNumber && Math.Abs(value) < 1e20m ? value : null;
    }
}
