using System.Net;
using System.Text.Json;

namespace Orderflow.Storefronts;

public sealed class WooCommerceClient(WooCommerceApi api) : IShopClient
{
    private const int SkusAtOnce = 30;

    public async Task<string> TestAsync(CancellationToken cancellation)
    {
        await api.AskAsync(HttpMethod.Get, "orders", null, cancellation, ("per_page", "1"), ("_fields", "id"));

        // An empty batch changes nothing, and a key that may only read is refused.
        await api.AskAsync(HttpMethod.Post, "products/batch", new { update = Array.Empty<object>() }, cancellation);
        return "Connected. The key may read and write.";
    }

    /// <summary>By id, so that an order which changes meanwhile moves no other onto a page that has been read. The time has no Z, which older versions would shift.</summary>
    public async Task<IReadOnlyList<OrderVersion>> ChangesAsync(DateTimeOffset since, CancellationToken cancellation)
    {
        List<OrderVersion> changes = [];
        foreach (var status in (string[])["any", "trash"])
        {
            changes.AddRange((await api.ListAsync(
                "orders", cancellation, ("status", status), ("modified_after", $"{since.UtcDateTime:s}"), ("dates_are_gmt", "true"), ("orderby", "id"), ("order", "asc"), ("_fields", "id,date_modified_gmt")))
                .Select(order => new OrderVersion(order.Text("id")!, order.Time("date_modified_gmt") ?? since)));
        }

        return changes;
    }

    public async Task<ShopOrder?> ReadOrderAsync(string id, CancellationToken cancellation) =>
        await api.AskAsync(HttpMethod.Get, PathOf(id), null, cancellation) is var order && order.Text("id") is null ? null
        : WooCommerceOrders.Of(order, order.List("refunds") is [] ? [] : await api.ListAsync($"{PathOf(id)}/refunds", cancellation));

    /// <summary>A note to the buyer for each parcel, known again by the name at its end, and then the status.</summary>
    public async Task FulfilAsync(ShopOrder order, IReadOnlyList<ShopParcel> parcels, bool isComplete, CancellationToken cancellation)
    {
        var tracked = parcels.Where(parcel => parcel.TrackingNumber is not null).ToList();
        var notes = tracked is [] ? [] : (await api.AskAsync(HttpMethod.Get, $"{PathOf(order.Id)}/notes", null, cancellation)).List();
        foreach (var parcel in tracked.Where(parcel => !notes.Exists(note => note.Text("note", int.MaxValue)?.Contains($"(parcel {parcel.Name})", StringComparison.Ordinal) == true)))
        {
            // WooCommerce shows a note as HTML.
            var goods = string.Join(", ", order.Lines.Where(line => parcel.Units.ContainsKey(line.Id)).Select(line => $"{parcel.Units[line.Id]} x {line.Description ?? line.Sku}"));
            var note = WebUtility.HtmlEncode($"Shipped with {parcel.Carrier}, tracking number {parcel.TrackingNumber}: {goods}") + $" (parcel {parcel.Name})";
            await api.AskAsync(HttpMethod.Post, $"{PathOf(order.Id)}/notes", new { note, customer_note = true }, cancellation);
        }

        // Completing an order that was cancelled meanwhile would take its stock again.
        if (isComplete && (await api.AskAsync(HttpMethod.Get, PathOf(order.Id), null, cancellation, ("_fields", "id,status"))).Text("status") == "processing")
        {
            await api.AskAsync(HttpMethod.Put, PathOf(order.Id), new { status = "completed" }, cancellation);
        }
    }

    /// <summary>A listing's id is its batch's route and its own id. The search splits at commas, so a SKU with one goes alone.</summary>
    public async Task<IReadOnlyList<Listing>> ReadStockAsync(IReadOnlyList<string> skus, CancellationToken cancellation)
    {
        List<Listing> found = [];
        foreach (var some in skus.Where(sku => !sku.Contains(',')).Chunk(SkusAtOnce).Concat(skus.Where(sku => sku.Contains(',')).Chunk(1)))
        {
            found.AddRange((await api.ListAsync("products", cancellation, ("sku", string.Join(',', some)), ("_fields", "id,parent_id,type,sku,manage_stock,stock_quantity")))
                .Where(product => product.Flag("manage_stock") == true && some.Contains(product.Text("sku")))
                .Select(product => new Listing(
                    $"{(product.Text("type") == "variation" ? $"products/{(long)(product.Number("parent_id") ?? 0)}/variations" : "products")} {product.Text("id")}",
                    product.Text("sku")!, (long)Math.Floor(product.Number("stock_quantity") ?? 0))));
        }

        return found;
    }

    /// <summary>There is no compare-and-set, so the difference is sent, which WooCommerce adds to what it has by then. It is never sent twice.</summary>
    public async Task WriteStockAsync(IReadOnlyList<StockWrite> writes, CancellationToken cancellation)
    {
        List<JsonElement> results = [];
        foreach (var route in writes.GroupBy(write => write.Listing.Id.Split(' ')[0]))
        {
            // Saving a product is slow, and the call must end in time.
            foreach (var some in route.Chunk(20))
            {
                var update = some.Select(write => new { id = long.Parse(write.Listing.Id.Split(' ')[1], null), inventory_delta = write.Available - write.Listing.Available });
                results.AddRange((await api.AskAsync(HttpMethod.Post, $"{route.Key}/batch", new { update }, cancellation)).List("update"));
            }
        }

        // An item fails by itself, inside an answer of 200.
        if (results.Select(result => result.Text("error.message", 500)).OfType<string>().FirstOrDefault() is { } refusal)
        {
            throw new ShopException($"The shop refused a product's stock: {refusal}");
        }
    }

    private static string PathOf(string orderId) => $"orders/{Uri.EscapeDataString(orderId)}";
}
