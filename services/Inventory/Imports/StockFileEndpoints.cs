using System.Globalization;
using CsvHelper;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

public static class StockFileEndpoints
{
    private const int PageSize = 2000;

    public static void MapStockFiles(this IEndpointRouteBuilder app)
    {
        var stock = app.MapGroup("/stock").WithTags("Stock");
        stock.MapPost("/imports", ImportAsync).Allow(Role.Warehouse).WithSummary("Set stock from a CSV file: all rows, or none")
            .WithMetadata(new DescribedParameter("location", "The one location to read, in a file that has several."));
        stock.MapGet("/export", ExportAsync).Allow(Role.Shop | Role.Warehouse).WithSummary("Download all stock as a CSV file")
            .Produces<string>(contentType: "text/csv");
    }

    private static Task<StockReport> ImportAsync(Idempotency idempotency, Upload upload, HttpContext http, InventoryDb db)
    {
        var file = new StockFile(upload, Query.Text("location", http.Request.Query["location"]));
        return new StockImport(db, file, upload.DryRun).RunAsync(idempotency.Key, http.RequestAborted);
    }

    /// <summary>Reads page by page, so that a slow download holds no connection to the database.</summary>
    private static async Task ExportAsync(HttpResponse response, InventoryDb db, CancellationToken cancellation)
    {
        var page = await PageAsync("");
        (response.ContentType, response.Headers.ContentDisposition) = ("text/csv; charset=utf-8", "attachment; filename=stock.csv");

        // Without the byte-order mark, Excel reads UTF-8 as the local code page.
        await using var csv = CsvWriter.Create(response.Body, new CsvWriterOptions { WriteByteOrderMark = true }, leaveOpen: true);
        await csv.WriteRecordAsync(["sku", "onHand", "description", "tracked"], cancellation);
        for (; page.Count > 0; page = await PageAsync(page[^1].Sku))
        {
            foreach (var item in page)
            {
                await csv.WriteRecordAsync(
                    [Cells.Escape(item.Sku), item.OnHand.ToString(CultureInfo.InvariantCulture), Cells.Escape(item.Description ?? ""), item.Tracked ? "true" : "false"],
                    cancellation);
            }
        }

        Task<List<StockItem>> PageAsync(string after) =>
            db.Stock.FromSql($"SELECT * FROM stock WHERE sku > {after}").OrderBy(item => item.Sku).Take(PageSize).ToListAsync(cancellation);
    }
}
