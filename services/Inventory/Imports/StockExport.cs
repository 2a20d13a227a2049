using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

/// <summary>Stock as CSV, under the headings that the import reads: a row for each SKU and each location that it has been at.</summary>
internal static class StockExport
{
    private const int PageSize = 2000;

    private static readonly (Column Column, Func<StockItem, Level, string> Cell)[] Columns =
    [
        (StockColumns.Sku, (item, _) => Cells.Escape(item.Sku)),
        (StockColumns.OnHand, (_, level) => Number(level.OnHand)),
        (StockColumns.Description, (item, _) => Cells.Escape(item.Description ?? "")),
        (StockColumns.Tracked, (item, _) => Flag(item.Tracked)),
        (StockColumns.OnHandAtExport, (_, level) => Number(level.OnHand)),
        (StockColumns.DetailsAtExport, (item, _) => new StockDetails(item.Description, item.Tracked, item.Backorder, item.LowStockAt, item.WeightGrams).Seal()),
        (StockColumns.Location, (_, level) => Cells.Escape(level.Location)),
        (StockColumns.Backorder, (item, _) => Flag(item.Backorder)),
        (StockColumns.LowStockAt, (item, _) => Number(item.LowStockAt)),
        (StockColumns.WeightGrams, (item, _) => Number(item.WeightGrams)),
    ];

    public static Task SendAsync(HttpResponse response, InventoryDb db, CancellationToken cancellation) => CsvDownload.SendAsync<StockItem>(
        response,
        "stock.csv",
        Array.ConvertAll(Columns, column => column.Column.Name),
        last => db.Stock.FromSql($"SELECT * FROM stock WHERE sku > {last?.Sku ?? ""}").OrderBy(item => item.Sku).Take(PageSize).ToListAsync(cancellation),
        item => item.AllLevels().Select(level => Array.ConvertAll(Columns, column => column.Cell(item, level))));

    private static string Number(long? number) => number?.ToString(CultureInfo.InvariantCulture) ?? "";

    private static string Flag(bool flag) => flag ? "true" : "false";
}
