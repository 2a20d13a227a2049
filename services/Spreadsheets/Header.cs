namespace Orderflow.Chassis;

/// <summary>A file's header: where it is, and which layout it has.</summary>
internal sealed record Header(Grid Grid, Layout Layout, int Row, string[] Headings)
{
    private const int MaxRowsAbove = 30;

    /// <summary>Where the columns are, if the layout has found them itself and not by their headings.</summary>
    public Dictionary<Column, int>? Places { get; private init; }

    /// <summary>Takes the first of the layouts that fits, or refuses the file.</summary>
    public static Header Find(Grid[] grids, Layout[] layouts)
    {
        // In a text file, the first separator that fits is used. In a workbook, only one sheet may fit.
        var isWorkbook = grids[0].Sheet is not null;
        var fitting = grids.Select(grid => In(grid, layouts))
            .OfType<Header>()
            .Take(isWorkbook ? grids.Length : 1)
            .ToList();
        return fitting switch
        {
            [var only] => only,
            [] => throw new RefusalException(Refusal.Invalid("file", Explain(grids, layouts))),
            _ => throw new RefusalException(Refusal.Invalid(
                "sheet",
                $"Several sheets could be meant: {SheetsOf(fitting)}. Fill in \"Sheet\" with one of them.")),
        };
    }

    private static string SheetsOf(List<Header> headers) =>
        Errors.Clean(string.Join(", ", headers.Select(header => header.Grid.Sheet)));

    private static Header? In(Grid grid, Layout[] layouts)
    {
        foreach (var row in grid.Rows().Take(MaxRowsAbove + 1))
        {
            var keys = KeysOf(row);
            var start = new Lazy<TableStart?>(() => TableStart.At(row, grid));
            foreach (var layout in layouts)
            {
                var places = layout.FindColumns is { } find && start.Value is { } table ? find(table) : null;
                var fits = layout.FindColumns is null ? Missing(layout, keys) is [] : places is not null;
                if (fits)
                {
                    return new(GridFor(layout, grid, row), layout, row.Number, row.FilledCells) { Places = places };
                }
            }
        }

        return null;
    }

    /// <summary>
    /// A layout with bare quotes is read line by line. But a spreadsheet may have saved the file again, with line
    /// breaks inside quotes. The lines then have different numbers of cells, and the file is read as ordinary CSV.
    /// </summary>
    private static Grid GridFor(Layout layout, Grid grid, GridRow header)
    {
        if (!layout.HasBareQuotes || grid.Lines is not { } lines)
        {
            return grid;
        }

        var isEachLineARow =
            lines().All(line => line.Number < header.Number || line.Cells.Length == header.Cells.Length);
        return isEachLineARow ? grid with { Rows = lines } : grid;
    }

    private static string Explain(Grid[] grids, Layout[] layouts)
    {
        var trials =
            from grid in grids
            from row in grid.Rows().Take(MaxRowsAbove + 1)
            let keys = KeysOf(row)
            from layout in layouts
            where layout.FindColumns is null
            let missing = Missing(layout, keys)
            let found = layout.Required.Length - missing.Length
            where found > 0
            // Exports have everyday headings too, such as "price". One more of those does not make a file an export.
            orderby found - (layout.IsExport ? 1 : 0) descending, layout.IsExport, missing.Length
            select $"The header in row {row.Number} lacks: {string.Join(", ", missing)}.";
        var own = layouts.LastOrDefault(layout => !layout.IsExport) ?? layouts[^1];
        var required = string.Join(", ", own.Required.Select(column => column.Name));
        return trials.FirstOrDefault()
            ?? $"Has no header row with the columns {required}, and is not an export that is known here.";
    }

    private static HashSet<string> KeysOf(GridRow row) => [.. row.Cells.Select(Spelling.KeyOf)];

    private static string[] Missing(Layout layout, HashSet<string> keys) =>
        [.. layout.Required.Where(column => !keys.Overlaps(column.Keys)).Select(column => column.Name)];
}
