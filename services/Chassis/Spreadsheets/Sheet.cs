namespace Orderflow.Chassis;

/// <summary>An uploaded table whose encoding, separator, header and decimal mark have been found. Every import reads through here.</summary>
public sealed class Sheet
{
    private const int MaxRowsAboveHeader = 30;
    private static readonly char[] Separators = [',', ';', '\t', '|'];

    private readonly ArraySegment<byte> _text;
    private readonly char _separator;
    private readonly int _headerRow;
    private readonly string[] _headings;
    private readonly Dictionary<Column, int> _places = [];

    /// <summary>Takes the first of the layouts that fits, or refuses the file.</summary>
    public Sheet(Upload upload, int maxRows, params Layout[] layouts)
    {
        (_text, var encoding) = Decoding.Decode(upload.Bytes, upload.Charset);
        (Layout, _separator, _headerRow, _headings) = FindHeader(_text, layouts);
        var ignored = PlaceColumns();
        var (rows, marks) = Survey(maxRows);
        (GivenMark, MixesMarks) = (upload.Mark, marks.Count > 1);
        Format = new(Layout.Name, encoding, $"{_separator}", upload.Mark ?? (marks.Count == 1 ? marks.Single() : null), _headerRow, rows, ignored);
    }

    public Layout Layout { get; }

    public SheetFormat Format { get; }

    /// <summary>What is wrong with the file, by row and column.</summary>
    public FieldErrors Errors { get; } = new();

    internal DecimalMark? GivenMark { get; }

    internal bool MixesMarks { get; }

    /// <summary>The rows under the header, read anew each time, so that a large file is never held as cells.</summary>
    public IEnumerable<SheetRow> Rows()
    {
        foreach (var (number, cells, fault) in Body())
        {
            if (fault is null && cells.Skip(_headings.Length).All(cell => cell is ""))
            {
                yield return new(this, number, cells);
            }
            else
            {
                Errors.Add($"row {number}", fault ?? $"Has {cells.Length} cells, but the header has {_headings.Length}. Put quotes around a value that holds the separator.");
            }
        }
    }

    /// <summary>Names a cell in an error, by the file's own heading.</summary>
    public string Where(int row, Column column) => $"row {row}, column {(PlaceOf(column) is { } place ? Cut(_headings[place]) : column.Name)}";

    internal int? PlaceOf(Column column) => _places.TryGetValue(column, out var place) ? place : null;

    internal static string Cut(string text) => text.Length > 80 ? string.Concat(text.EnumerateRunes().Take(80)) + "…" : text;

    private static (Layout, char, int, string[]) FindHeader(ArraySegment<byte> text, Layout[] layouts)
    {
        var (found, lacking) = (0, "");
        foreach (var separator in Separators)
        {
            foreach (var (number, cells, _) in Records.Of(text, separator).Take(MaxRowsAboveHeader + 1))
            {
                var keys = cells.Select(Column.KeyOf).ToHashSet();
                foreach (var layout in layouts)
                {
                    string[] missing = [.. layout.Required.Where(column => !keys.Overlaps(column.Keys)).Select(column => column.Name)];
                    if (missing.Length == 0)
                    {
                        return (layout, separator, number, cells[..(Array.FindLastIndex(cells, cell => cell is not "") + 1)]);
                    }

                    if (layout.Required.Length - missing.Length is > 0 and var present && present >= found)
                    {
                        (found, lacking) = (present, $"The header in row {number} lacks: {string.Join(", ", missing)}.");
                    }
                }
            }
        }

        var wanted = string.Join(", ", layouts[^1].Required.Select(column => column.Name));
        throw new RefusalException(Refusal.Invalid("file", found > 0 ? lacking : $"Has no header row with the columns {wanted}, and is not a Shopify export."));
    }

    /// <summary>Returns the headings that mean nothing here.</summary>
    private string[] PlaceColumns()
    {
        List<string> ignored = [];
        foreach (var (place, heading) in _headings.Index())
        {
            var key = Column.KeyOf(heading);
            if (Layout.Required.Concat(Layout.Optional).FirstOrDefault(known => known.Keys.Contains(key)) is not { } column)
            {
                ignored.Add(Cut(heading));
            }
            else if (!_places.TryAdd(column, place))
            {
                Errors.Add(Where(_headerRow, column), $"Means the same as the column \"{Cut(heading)}\". Remove one of them.");
            }
        }

        foreach (var column in Layout.Guarded.Except(_places.Keys))
        {
            if (ignored.Find(heading => column.Resembles(Column.KeyOf(heading))) is { } slip)
            {
                Errors.Add($"row {_headerRow}, column {slip}", $"Looks like {column.Name}. Spell it so, or remove the column.");
            }
        }

        Errors.ThrowIfAny();
        return [.. ignored.Where(heading => heading is not "").Take(100)];
    }

    /// <summary>Counts the rows, and finds the decimal marks that the file's numbers prove.</summary>
    private (int Rows, HashSet<DecimalMark> Marks) Survey(int maxRows)
    {
        int[] numeric = [.. _places.Where(place => place.Key.Kind is CellKind.Count or CellKind.Amount).Select(place => place.Value)];
        var (rows, marks) = (0, new HashSet<DecimalMark>());
        foreach (var (_, cells, _) in Body())
        {
            if (++rows > maxRows)
            {
                throw new RefusalException(new(StatusCodes.Status413PayloadTooLarge, $"The file has more than {maxRows:N0} rows. Split it."));
            }

            foreach (var place in numeric)
            {
                if (place < cells.Length && Numbers.MarkOf(cells[place]) is { } mark)
                {
                    marks.Add(mark);
                }
            }
        }

        return rows > 0 ? (rows, marks)
            : throw new RefusalException(Refusal.Invalid("file", "Has a header, but no rows. With curl, use --data-binary: -d drops the line ends."));
    }

    // A table copied from a README brings its code fence along.
    private IEnumerable<(int Number, string[] Cells, string? Fault)> Body() =>
        Records.Of(_text, _separator).Where(row => row.Number > _headerRow && row.Cells is not ["```"]);
}
