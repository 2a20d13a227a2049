using CsvHelper;

namespace Orderflow.Chassis;

/// <summary>Splits UTF-8 text into rows of trimmed cells, numbered as a spreadsheet numbers them.</summary>
internal static class TextRows
{
    public const int MaxRowBytes = 256 * 1024;

    private const string TooLong = "Is longer than 256 KiB. Look for a quote that is not closed.";

    private const string BadQuote =
        "Has a quote that is not closed, or text after a closing quote. Inside quotes, write a quote twice.";

    public static IEnumerable<GridRow> Of(ArraySegment<byte> utf8, char separator)
    {
        string? fault = null;
        var ended = false;
        var options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            SkipEmptyLines = false,
            TrimWhitespace = true,
            MaxRecordSize = MaxRowBytes,
            // A quote inside an unquoted cell is no fault. It is usually an inch mark.
            OnMalformedRecord = record => fault ??= record.Reason == CsvMalformedReason.StrayQuote ? null : BadQuote,
        };
        using var csv = CsvReader.Create(new MemoryStream(utf8.Array!, utf8.Offset, utf8.Count), options);

        for (var number = 1; TryRead(); number++)
        {
            var cells = new string[fault is null ? csv.FieldCount : 0];
            for (var index = 0; index < cells.Length; index++)
            {
                cells[index] = csv.GetString(index).Trim();
            }

            if (fault is not null || Array.Exists(cells, cell => cell is not ""))
            {
                yield return new(number, cells, fault);
                fault = null;
            }
        }

        bool TryRead()
        {
            try
            {
                return !ended && csv.Read();
            }
            catch (CsvFormatException)
            {
                fault = TooLong;
                ended = true;
                return true;
            }
        }
    }

    /// <summary>
    /// Splits each line at its tabs. A quote is text, unless a spreadsheet has put a whole cell in quotes.
    /// </summary>
    public static IEnumerable<GridRow> OfLines(ArraySegment<byte> utf8)
    {
        using var reader = new StreamReader(new MemoryStream(utf8.Array!, utf8.Offset, utf8.Count));
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.Length > MaxRowBytes)
            {
                yield return new(number, [], TooLong);
            }
            else if (!string.IsNullOrWhiteSpace(line))
            {
                yield return new(number, Array.ConvertAll(line.Split('\t', StringSplitOptions.TrimEntries), Unquote));
            }
        }
    }

    private static string Unquote(string cell) =>
        cell is ['"', .. var text, '"'] && !text.Replace("\"\"", "", StringComparison.Ordinal).Contains('"')
            ? text.Replace("\"\"", "\"", StringComparison.Ordinal).Trim()
            : cell;
}
