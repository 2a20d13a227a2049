using System.ComponentModel.DataAnnotations;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

public sealed record StockRequest([Range(0, StockItem.MaxUnits)] long OnHand, [MaxLength(500)] string? Description = null, bool? Tracked = null);

public sealed record AdjustmentRequest([Range(-StockItem.MaxUnits, StockItem.MaxUnits)] long Delta, [MaxLength(500)] string Reason);

public sealed record StockView(string Sku, string? Description, bool Tracked, long OnHand, long Reserved, long Available)
{
    public static StockView Of(StockItem item) => new(item.Sku, item.Description, item.Tracked, item.OnHand, item.Reserved, item.Available);
}

public static class StockEndpoints
{
    private const string Adjustments = "/adjustments";

    public static void MapStock(this IEndpointRouteBuilder app)
    {
        var stock = app.MapGroup("/stock").WithTags("Stock").Allow(Role.Warehouse);
        stock.MapGet("/", ListAsync).Allow(Role.Shop | Role.Warehouse).WithSummary("List stock, by SKU");
        stock.MapGet("/{**sku}", GetAsync).Allow(Role.Shop | Role.Warehouse).WithSummary("Read one SKU's stock");
        stock.MapPut("/{**sku}", CountAsync).WithSummary("Set one SKU's stock");
        stock.MapPost("/{sku}" + Adjustments, AdjustAsync).WithSummary("Record goods received or written off");
        // The same route, for a SKU whose slashes were left unescaped.
        stock.MapPost("/{**sku:regex(.+/adjustments$)}", AdjustAsync).ExcludeFromDescription();
    }

    private static Task<Page<StockView>> ListAsync(Paging paging, InventoryDb db)
    {
        var after = paging.AfterText;
        var items = after is null ? db.Stock : db.Stock.FromSql($"SELECT * FROM stock WHERE sku > {after}");
        return paging.TakeAsync(items.OrderBy(item => item.Sku), item => Paging.TextCursor(item.Sku), StockView.Of);
    }

    private static async Task<StockView> GetAsync(string sku, HttpContext http, InventoryDb db)
    {
        sku = SkuIn(http);
        return StockView.Of(await db.Stock.SingleOrDefaultAsync(item => item.Sku == sku) ?? throw new RefusalException(Unknown(sku)));
    }

    private static async Task<StockView> CountAsync(string sku, HttpContext http, JsonBody<StockRequest> body, Writer writer)
    {
        sku = SkuIn(http);
        var (onHand, description, tracked) = body.Value;
        return StockView.Of(await writer.CommandAsync(rows => StockItem.Count(rows.Find<StockItem>(sku), sku, onHand, description, tracked)));
    }

    private static async Task<Created<StockView>> AdjustAsync(
        string sku, HttpContext http, JsonBody<AdjustmentRequest> body, Idempotency idempotency, Writer writer)
    {
        sku = SkuIn(http, Adjustments);
        var (id, now, (delta, reason)) = (Guid.CreateVersion7(), Clock.Now, body.Value);
        var fingerprint = Idempotency.Fingerprint(new { sku, delta, reason });
        var adjustment = await writer.CommandAsync(rows => idempotency.Once(rows, fingerprint, () =>
            (rows.Find<Adjustment>(id), rows.Find<StockItem>(sku)) switch
            {
                // The writer decides again when a commit's answer was lost.
                ({ } made, _) => Outcome.Unchanged(made),
                (_, { } item) => item.Adjust(id, delta, reason, now),
                _ => Unknown(sku),
            }));
        return TypedResults.Created($"/stock/{Uri.EscapeDataString(sku)}", StockView.Of(adjustment.After));
    }

    /// <summary>Routing decodes everything but %2F, which leaves "A/B" and "A%2FB" alike. The raw target tells them apart.</summary>
    private static string SkuIn(HttpContext http, string suffix = "")
    {
        var path = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var start = path.IndexOf("/stock/", StringComparison.OrdinalIgnoreCase);
        var escaped = start < 0 ? "" : path[(start + "/stock/".Length)..];
        var end = suffix is "" ? escaped.Length : Math.Max(0, escaped.LastIndexOf(suffix, StringComparison.OrdinalIgnoreCase));
        var sku = Query.Text("sku", Uri.UnescapeDataString(escaped[..end])) ?? throw new RefusalException(Refusal.Invalid("sku", "Is required."));
        return new SkuAttribute().ProblemWith(sku) is { } problem ? throw new RefusalException(Refusal.Invalid("sku", problem)) : sku;
    }

    private static Refusal Unknown(string sku) => Refusal.NotFound($"There is no SKU {sku}. SKUs are case-sensitive.");
}
