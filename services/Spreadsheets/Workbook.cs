using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Orderflow.Chassis;

/// <summary>
/// Reads an .xlsx workbook once, and keeps its cells in a compact buffer. The buffer has the size limit of a text file.
/// </summary>
internal static class Workbook
{
    public const int MaxRows = 1_048_576;

    private const int MaxColumns = 16_384;

    // ExcelDataReader creates a full row for every row number up to the last, even for an empty row.
    private const long MaxCells = 50_000_000;

    // A spreadsheet keeps 15 digits, and turns the rest into zeros.
    private const double FirstInexactNumber = 1e15;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The visible sheets, or the one that is named.</summary>
    public static Grid[] Read(ArraySegment<byte> bytes, string? wanted)
    {
        try
        {
            var sheetsWithErrors = WorkbookLimits.Check(Open(bytes));
            var workbook = sheetsWithErrors.Count == 0
                ? Open(bytes)
                : WorkbookErrors.ConvertToText(Open(bytes), sheetsWithErrors);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(workbook);
            return ReadSheets(reader, wanted);
        }
        catch (Exception error) when (error is not (RefusalException or OutOfMemoryException))
        {
            // ExcelDataReader reports a damaged file through a dozen types of exception.
            throw Decoding.NotText("a zip archive, but not a whole .xlsx workbook");
        }
    }

    private static MemoryStream Open(ArraySegment<byte> bytes) =>
        new(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

    private static Grid[] ReadSheets(IExcelDataReader reader, string? wanted)
    {
        var packed = new MemoryStream();
        var grids = new List<Grid>();
        var names = new List<string>();
        var cellsLeft = MaxCells;
        while (names.Count < reader.ResultsCount)
        {
            names.Add(reader.Name);
            var isWanted = wanted is null
                ? reader.VisibleState == "visible"
                : wanted.Equals(reader.Name.Trim(), StringComparison.OrdinalIgnoreCase);
            if (isWanted)
            {
                var start = (int)packed.Length;
                Pack(reader, packed, ref cellsLeft);
                var length = (int)packed.Length - start;
                grids.Add(new("xlsx", "", reader.Name, () => Unpack(new(packed.GetBuffer(), start, length))));
            }

            reader.NextResult();
        }

        if (grids is [])
        {
            var problem = $"Must name a sheet. The workbook has: {Errors.Clean(string.Join(", ", names))}.";
            throw new RefusalException(Refusal.Invalid("sheet", problem));
        }

        return [.. grids];
    }

    private static void Pack(IExcelDataReader reader, MemoryStream packed, ref long cellsLeft)
    {
        cellsLeft -= (long)reader.RowCount * Math.Max(1, reader.FieldCount);
        if (reader.RowCount > MaxRows || reader.FieldCount > MaxColumns || cellsLeft < 0)
        {
            throw WorkbookLimits.TooLarge(
                $"spans more than {MaxCells:N0} cells, or more rows or columns than a sheet can have");
        }

        using var writer = new BinaryWriter(packed, Encoding.UTF8, leaveOpen: true);
        var row = new (string Text, CellType Type)[reader.FieldCount];
        for (var number = 1; number <= MaxRows && reader.Read(); number++)
        {
            var width = 0;
            for (var place = 0; place < row.Length; place++)
            {
                row[place] = CellAt(reader, place);
                width = row[place].Text is "" ? width : place + 1;
            }

            if (width > 0)
            {
                writer.Write7BitEncodedInt(number);
                writer.Write7BitEncodedInt(width);
            }

            foreach (var (text, type) in row.AsSpan(0, width))
            {
                // A small workbook can still be too large here, because many cells can share one string.
                if (packed.Length + text.Length > Upload.MaxBytes)
                {
                    throw WorkbookLimits.TooLarge("has more than 25 MiB in its cells");
                }

                writer.Write(text);
                writer.Write((byte)type);
            }
        }
    }

    private static IEnumerable<GridRow> Unpack(ArraySegment<byte> bytes)
    {
        var packed = Open(bytes);
        using var reader = new BinaryReader(packed);
        while (packed.Position < packed.Length)
        {
            var number = reader.Read7BitEncodedInt();
            var width = reader.Read7BitEncodedInt();
            var cells = new string[width];
            var types = new CellType[width];
            for (var place = 0; place < width; place++)
            {
                cells[place] = reader.ReadString();
                types[place] = (CellType)reader.ReadByte();
            }

            yield return new(number, cells, null, types);
        }
    }

    private static (string, CellType) CellAt(IExcelDataReader reader, int place) => reader.GetValue(place) switch
    {
        null => ("", CellType.Text),
        double number => NumberCell(number, reader.GetNumberFormatString(place)),
        DateTime time => (time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture), CellType.Date),
        TimeSpan time => (time.ToString("c"), CellType.Date),
        bool flag => (flag ? "true" : "false", CellType.Text),
        var other => (Convert.ToString(other, CultureInfo.InvariantCulture)!.Trim(), CellType.Text),
    };

    private static (string, CellType) NumberCell(double number, string? format) =>
        (ToText(number, format), Percentages.IsPercentFormat(format) ? CellType.Percent : CellType.Number);

    private static string ToText(double number, string? format)
    {
        var isExact = Math.Abs(number) < FirstInexactNumber;
        if (!isExact)
        {
            return number.ToString("0.##############E+00", CultureInfo.InvariantCulture);
        }

        // A format such as 00000 keeps the leading zeros of a postal code or a SKU. It must not round a fraction.
        var padsWithZeros = format is { Length: > 1 and <= 40 } && !format.AsSpan().ContainsAnyExcept('0');
        return padsWithZeros && double.IsInteger(number)
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : ((decimal)number).ToString(CultureInfo.InvariantCulture);
    }
}
