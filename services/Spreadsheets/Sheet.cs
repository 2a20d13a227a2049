namespace Orderflow.Chassis;

/// <summary>
/// An uploaded table whose encoding, separator, header and decimal mark have been found. Every import uses this class.
/// </summary>
public sealed partial class Sheet
{
    private const int MaxRemarks = 2000;

    private readonly Header _header;
    private readonly Upload _upload;
    private readonly int _maxRows;
    private readonly Dictionary<Column, int> _places;
    private readonly List<Remark> _remarks = [];
    private readonly HashSet<(Column, string)> _remarked = [];
    private TableScan _scan;

    /// <summary>Takes the first of the layouts that fits, or refuses the file.</summary>
    public Sheet(Upload upload, int maxRows, params Layout[] layouts)
    {
        _upload = upload;
        _maxRows = maxRows;
        _header = Header.Find(Grid.In(upload), layouts);
        _places = _header.Places ?? [];
        if (_header.Places is null)
        {
            PlaceColumns();
        }

        _scan = Scan();
    }

    public Layout Layout => _header.Layout;

    public SheetFormat Format
    {
        get
        {
            var grid = _header.Grid;
            string[] ignored = [.. OtherHeadings.Select(Cut).Take(100)];
            return new(Layout.Name, grid.Encoding, grid.Separator, Mark, _header.Row, _scan.Rows, ignored)
            {
                Sheet = grid.Sheet,
            };
        }
    }

    /// <summary>What is wrong with the file, by row and column.</summary>
    public FieldErrors Errors { get; } = new();

    /// <summary>Whether the good rows are taken without the bad ones.</summary>
    public bool IsPartial => _upload.Partial ?? Layout.IsExport;

    /// <summary>The first 2,000 remarks, sorted by row.</summary>
    public IEnumerable<Remark> Remarks => _remarks.Concat(TotalsRemarks).OrderBy(remark => remark.Row);

    /// <summary>The headings that mean nothing in the layout.</summary>
    public IEnumerable<string> OtherHeadings =>
        _header.Headings.Where((heading, place) => heading is not "" && !_places.ContainsValue(place));

    /// <summary>What could be read in two ways. It affects the whole file, so no row is then imported.</summary>
    internal FieldErrors Ambiguities { get; } = new();

    internal DecimalMark? GivenMark => _upload.Mark;

    internal DecimalMark? Mark => GivenMark ?? (_scan.Marks.Count == 1 ? _scan.Marks.Single() : null);

    /// <summary>Spreadsheets with a decimal comma separate by semicolons.</summary>
    internal bool CommasGroupDigits => _header.Grid.Separator is "," && _scan.Marks.Count < 2;

    private IEnumerable<Remark> TotalsRemarks =>
        _scan.TotalsRow is { } row ? [new(row, "It is the sum of the rows above, and is left out.")] : [];

    /// <summary>
    /// The rows under the header that have no more cells than the header. Each call reads them again, so that the cells
    /// of a large file are never all in memory.
    /// </summary>
    public IEnumerable<SheetRow> Rows() => AllRows().Where(row => !row.HasSlipped);

    /// <summary>All rows under the header, including those that have more cells than the header.</summary>
    public IEnumerable<SheetRow> AllRows()
    {
        foreach (var row in Body().Where(row => row.Number != _scan.TotalsRow))
        {
            if (row.Fault is null)
            {
                yield return new(this, row, _header.Headings.Length);
            }
            else
            {
                // It is not certain where such a row ends and the next one begins.
                Errors.Add($"row {row.Number}", row.Fault);
                Ambiguities.Add($"row {row.Number}", row.Fault);
            }
        }
    }

    public bool Has(Column column) => _places.ContainsKey(column);

    /// <summary>Reads one of the <see cref="OtherHeadings"/> too, such as one that is named after a location.</summary>
    public Column Adopt(CellKind kind, string heading)
    {
        var column = new Column(kind, heading);
        _places[column] = Array.IndexOf(_header.Headings, heading);
        _scan = Scan();
        return column;
    }

    /// <summary>The cells that are not blank under one of the <see cref="OtherHeadings"/>.</summary>
    public IEnumerable<string> CellsUnder(string heading)
    {
        var place = Array.IndexOf(_header.Headings, heading);
        return Body().Select(row => row[place]).Where(cell => cell is not "");
    }

    /// <summary>Names a cell in an error, by the file's own heading.</summary>
    public string Where(int row, Column column) => $"row {row}, column {HeadingOf(column)}";

    public string HeadingOf(Column column) => PlaceOf(column) is { } place ? Cut(_header.Headings[place]) : column.Name;

    public void Remark(int row, string message)
    {
        if (_remarks.Count < MaxRemarks)
        {
            _remarks.Add(new(row, message));
        }
    }

    /// <summary>
    /// Call this after reading every row. It refuses an ambiguous file, and a file with errors unless the import is
    /// partial.
    /// </summary>
    public void ThrowIfRefused()
    {
        Ambiguities.ThrowIfAny();
        if (!IsPartial)
        {
            ThrowIfAny(Errors, StatusCodes.Status400BadRequest);
        }
    }

    /// <summary>Refuses a file because of errors in its rows, and says how to import the other rows.</summary>
    public static void ThrowIfAny(FieldErrors errors, int status)
    {
        if (errors.AsRefusal(status) is { } refusal)
        {
            const string Advice = "Nothing was imported. Choose \"Skip bad rows\" to take the rest.";
            throw new RefusalException(refusal with { Detail = $"{refusal.Detail} {Advice}" });
        }
    }

    /// <summary>Adds one remark for a whole column, however many of its rows it applies to.</summary>
    internal void RemarkOnce(int row, Column column, string finding)
    {
        if (_remarked.Add((column, finding)))
        {
            Remark(row, $"The column {HeadingOf(column)} {finding}, here and wherever else it does.");
        }
    }

    internal int? PlaceOf(Column column) => _places.TryGetValue(column, out var place) ? place : null;

    internal static string Cut(string text) =>
        text.Length > 80 ? string.Concat(text.EnumerateRunes().Take(80)) + "…" : text;

    private TableScan Scan()
    {
        var numericPlaces = _places
            .Where(place => place.Key is { Kind: CellKind.Count or CellKind.Amount, IsExtra: false })
            .Select(place => place.Value);
        var keyPlace = Layout.Key is null ? null : PlaceOf(Layout.Key);
        return TableScan.Of(Body(), [.. numericPlaces], keyPlace, _maxRows);
    }

    // A table that was copied from a README may include the Markdown code fence.
    private IEnumerable<GridRow> Body() =>
        _header.Grid.Rows().Where(row => row.Number > _header.Row && row.Cells is not ["```"]);
}
