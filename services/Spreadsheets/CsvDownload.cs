using CsvHelper;

namespace Orderflow.Chassis;

public static class CsvDownload
{
    /// <summary>
    /// Sends rows page by page, so that a slow download holds no connection to the database.
    /// <paramref name="pageAfter"/> gets the last row so far. The caller escapes text with <see cref="Cells.Escape"/>.
    /// </summary>
    public static async Task SendAsync<T>(
        HttpResponse response,
        string fileName,
        string[] headings,
        Func<T?, Task<List<T>>> pageAfter,
        Func<T, IEnumerable<string[]>> cells)
        where T : class
    {
        // The first page is read before anything is sent, so that a database outage can still get an error status.
        var page = await pageAfter(null);
        response.ContentType = "text/csv; charset=utf-8";
        response.Headers.ContentDisposition = $"attachment; filename={fileName}";

        // Without the byte-order mark, Excel reads UTF-8 as the local code page.
        var options = new CsvWriterOptions { WriteByteOrderMark = true };
        await using var csv = CsvWriter.Create(response.Body, options, leaveOpen: true);
        await csv.WriteRecordAsync(headings, response.HttpContext.RequestAborted);
        for (; page.Count > 0; page = await pageAfter(page[^1]))
        {
            foreach (var row in page.SelectMany(cells))
            {
                await csv.WriteRecordAsync(row, response.HttpContext.RequestAborted);
            }
        }
    }
}
