using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

public static class StockFileEndpoints
{
    private const int PageSize = 2000;

    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(5);
    private static readonly string[] Headings = ["sku", "onHand", "description", "tracked", StockColumns.OnHandAtExport.Name, StockColumns.DetailsAtExport.Name];

    public static void MapStockFiles(this IEndpointRouteBuilder app)
    {
        var stock = app.MapGroup("/stock").WithTags("Stock");
        stock.MapPost("/imports", ImportAsync).Allow(Role.Warehouse).WithSummary("Set stock from a CSV or .xlsx file").WithMetadata(
            new DescribedParameter("location", "The one location to read, in a file that has several."),
            new DescribedParameter("asOf", "When the file was counted, with an offset. What has moved since is applied on top."));
        stock.MapGet("/export", ExportAsync).Allow(Role.Shop | Role.Warehouse).WithSummary("Download all stock as a CSV file")
            .Produces<string>(contentType: "text/csv");
    }

    private static Task<StockReport> ImportAsync(Idempotency idempotency, Upload upload, HttpContext http, InventoryDb db)
    {
        // A wrong guess at the zone would count hours of sales twice, or not at all.
        DateTimeOffset? asOf = Moment.InQuery("asOf", http.Request.Query["asOf"]) switch
        {
            null => null,
            { HasOffset: false } => throw new RefusalException(Refusal.Invalid("asOf", "Must be a time with its offset, such as 2026-03-02T09:15:00+01:00.")),
            { Start: var time } => time <= Clock.Now + ClockSkew ? time : throw new RefusalException(Refusal.Invalid("asOf", "Must not be in the future.")),
        };
        var file = new StockFile(upload, Query.Text("location", http.Request.Query["location"]));
        return new StockImport(db, file, asOf, upload.DryRun).RunAsync(idempotency.Key, http.RequestAborted);
    }

    private static Task ExportAsync(HttpResponse response, InventoryDb db, CancellationToken cancellation) => CsvDownload.SendAsync<StockItem>(
        response,
        "stock.csv",
        Headings,
        last => db.Stock.FromSql($"SELECT * FROM stock WHERE sku > {last?.Sku ?? ""}").OrderBy(item => item.Sku).Take(PageSize).ToListAsync(cancellation),
        item => [RowOf(item, item.OnHand.ToString(CultureInfo.InvariantCulture))]);

    private static string[] RowOf(StockItem item, string onHand) =>
        [Cells.Escape(item.Sku), onHand, Cells.Escape(item.Description ?? ""), item.Tracked ? "true" : "false", onHand, StockLine.Seal(item.Description, item.Tracked)];
}
