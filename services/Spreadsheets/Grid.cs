namespace Orderflow.Chassis;

/// <summary>A cell's type in a workbook. In a text file, every cell is text.</summary>
internal enum CellType : byte { Text, Number, Date, Percent }

/// <summary>
/// A row that is not empty, with the number that a spreadsheet shows for it. <c>Fault</c> is set if the row cannot be
/// split into cells.
/// </summary>
internal readonly record struct GridRow(int Number, string[] Cells, string? Fault = null, CellType[]? Types = null)
{
    public string this[int place] => place < Cells.Length ? Cells[place] : "";

    /// <summary>The cells up to the last one that is not blank.</summary>
    public string[] FilledCells => Cells[..(Array.FindLastIndex(Cells, cell => cell is not "") + 1)];

    public CellType TypeAt(int place) => Types is not null && place < Types.Length ? Types[place] : CellType.Text;
}

/// <summary>One way to read a file as rows: text that is split at one separator, or one sheet of a workbook.</summary>
internal sealed record Grid(string Encoding, string Separator, string? Sheet, Func<IEnumerable<GridRow>> Rows)
{
    private static readonly char[] Separators = [',', ';', '\t', '|'];

    /// <summary>For tab-separated text: reads each line as one row, whatever quotes the line contains.</summary>
    public Func<IEnumerable<GridRow>>? Lines { get; private init; }

    public static Grid[] In(Upload upload)
    {
        var isZipArchive = upload.Bytes.AsSpan() is [0x50, 0x4B, 3, 4, ..];
        if (isZipArchive)
        {
            return Workbook.Read(upload.Bytes, upload.Sheet);
        }

        var (text, encoding) = Decoding.Decode(upload.Bytes, upload.Charset);
        return Array.ConvertAll(Separators, separator =>
            new Grid(encoding, $"{separator}", null, () => TextRows.Of(text, separator))
            {
                Lines = separator == '\t' ? () => TextRows.OfLines(text) : null,
            });
    }
}
