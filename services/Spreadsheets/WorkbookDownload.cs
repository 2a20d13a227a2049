using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Orderflow.Chassis;

/// <summary>Streams a table as an .xlsx workbook. Rows that do not fit on one sheet go on to the next.</summary>
internal static partial class WorkbookDownload
{
    public const string ContentType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    private const int ColumnWidth = 18;

    public static async Task SendAsync<TItem, TRow>(
        HttpResponse response,
        string name,
        ExportColumn<TRow>[] columns,
        Func<TItem?, Task<List<TItem>>> pageAfter,
        Func<TItem, IEnumerable<TRow>> rowsOf,
        int rowsPerSheet = Workbook.MaxRows)
        where TItem : class
    {
        // The first page is read before anything is sent, so that a database outage can still get an error status.
        var page = await pageAfter(null);
        var cancellation = response.HttpContext.RequestAborted;
        response.ContentType = ContentType;
        response.Headers.ContentDisposition = $"attachment; filename={name}.xlsx";

        // The zip archive makes some writes synchronously, which the server forbids. So it writes to this buffer, which
        // is emptied after each row and therefore never spills to disk.
        await using var buffer = new FileBufferingWriteStream(memoryThreshold: int.MaxValue);
        await using var workbook = await Spreadsheet.CreateNewAsync(buffer, cancellationToken: cancellation);
        var textStyle = workbook.AddStyle(TextStyle());
        var sheets = 0;
        await StartSheetAsync();

        for (; page.Count > 0; page = await pageAfter(page[^1]))
        {
            foreach (var row in page.SelectMany(rowsOf))
            {
                if (workbook.NextRowNumber > rowsPerSheet)
                {
                    await StartSheetAsync();
                }

                var cells = Array.ConvertAll(columns, column => CellOf(column, row, textStyle));
                await workbook.AddRowAsync(cells, cancellation);
                await buffer.DrainBufferAsync(response.Body, cancellation);
            }
        }

        await workbook.FinishAsync(cancellation);
        await buffer.DrainBufferAsync(response.Body, cancellation);

        async Task StartSheetAsync()
        {
            sheets++;
            await workbook.StartWorksheetAsync(
                sheets == 1 ? name : $"{name} {sheets}", OptionsFor(columns), cancellation);
            await workbook.AddHeaderRowAsync(
                Array.ConvertAll(columns, column => column.Heading), textStyle, cancellation);
        }
    }

    private static Style TextStyle() => new() { Format = NumberFormat.Standard(StandardNumberFormat.Text) };

    /// <summary>
    /// A whole column is formatted as text, so that a SKU which is typed into a new row keeps its zeros too.
    /// </summary>
    private static WorksheetOptions OptionsFor<TRow>(ExportColumn<TRow>[] columns)
    {
        var options = new WorksheetOptions { FrozenRows = 1 };
        foreach (var (place, column) in columns.Index())
        {
            options.Column(place + 1).Width = ColumnWidth;
            options.Column(place + 1).DefaultStyle = column.IsText ? TextStyle() : null;
        }

        return options;
    }

    private static StyledCell CellOf<TRow>(ExportColumn<TRow> column, TRow row, StyleId textStyle) =>
        column.CellOf(row) switch
        {
            decimal number => new(number, styleId: null),
            string { Length: > 0 } text => new(Escape(text), textStyle),
            _ => new((string?)null, column.IsText ? textStyle : null),
        };

    // In a workbook, _x0041_ stands for the letter A, and _x005F_ for a plain underscore.
    private static string Escape(string text) =>
        StartOfCharacterCode().Replace(Cells.EscapeInWorkbook(text), "_x005F_");

    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex StartOfCharacterCode();
}
