namespace Orderflow.Chassis;

/// <summary>A row that may be a header, with the first rows under it.</summary>
public sealed class TableStart
{
    private const int SampleSize = 20;

    private readonly List<GridRow> _rows;

    private TableStart(string[] headings, List<GridRow> rows)
    {
        Headings = headings;
        _rows = rows;
    }

    public IReadOnlyList<string> Headings { get; }

    /// <summary>The heading at a place, or "" past the last one.</summary>
    public string HeadingAt(int place) => Headings.ElementAtOrDefault(place) ?? "";

    /// <summary>Whether more than half of the cells fit. One bad row then does not hide what a column is.</summary>
    public bool MostCellsAre(int place, Func<string, bool> fitting) =>
        _rows.Count(row => fitting(row[place])) * 2 > _rows.Count;

    /// <summary>Null for a row of data, and for a title above the table.</summary>
    internal static TableStart? At(GridRow header, Grid grid)
    {
        var headings = header.FilledCells;

        // A column of row numbers may stand first, with no heading.
        if (headings.Skip(1).Contains("") || Array.Exists(headings, Cells.IsNumber))
        {
            return null;
        }

        var rows = grid.Rows().Where(row => row.Number > header.Number).Take(SampleSize).ToList();
        var spansTheRows = rows.Count(row => row.FilledCells.Length <= headings.Length) * 2 > rows.Count;
        return spansTheRows ? new(headings, rows) : null;
    }
}
