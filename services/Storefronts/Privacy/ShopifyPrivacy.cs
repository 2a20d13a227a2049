using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>
/// Handles Shopify's three privacy webhooks. The topic's header is not signed, so the payload must also have the
/// shape of that topic.
/// </summary>
public static class ShopifyPrivacy
{
    private static readonly Discrepancy DataRequested = new(
        "data_requested",
        "Find the request in the shop. Within 30 days, send the buyer their export from Personal data. "
        + "Then dismiss this.");

    /// <summary>Returns null for any other webhook.</summary>
    public static Outcome? Handle(Storefront shop, JsonElement payload, IHeaderDictionary headers, IRows rows)
    {
        if (shop.Kind != ShopKind.Shopify || !IsAbout(shop, payload))
        {
            return null;
        }

        var requestId = payload.Text("data_request.id");
        var hasBuyer = payload.At("customer").ValueKind == JsonValueKind.Object;
        var key = Ids.Of($"{shop.Id} {headers["X-Shopify-Webhook-Id"]} {payload}");
        return headers["X-Shopify-Topic"].ToString() switch
        {
            "customers/data_request" when requestId is not null => ListDataRequest(shop, requestId, payload, rows),
            "customers/redact" when hasBuyer && requestId is null => EraseBuyer(shop, key, payload),
            "shop/redact" when !hasBuyer && payload.Text("id") is null => EraseAllBuyers(shop, key),
            _ => null,
        };
    }

    /// <summary>An app signs the webhooks of all its shops with one secret, so the domain must be checked.</summary>
    private static bool IsAbout(Storefront shop, JsonElement payload)
    {
        if (payload.Text("shop_domain") is not { } domain)
        {
            return false;
        }

        var host = new Uri(shop.Url).Host;
        var isComparable = host.EndsWith(".myshopify.com", StringComparison.Ordinal);
        return !isComparable || host.Equals(domain, StringComparison.OrdinalIgnoreCase);
    }

    private static Outcome ListDataRequest(Storefront shop, string requestId, JsonElement payload, IRows rows)
    {
        var numbers = SaleIdsIn(shop, payload, "orders_requested")
            .Select(id => rows.Find<Sale>(id)?.Order.Number)
            .OfType<string>()
            .DefaultIfEmpty("none here");
        var text = $"A buyer at {shop.Name} asks for their data, in the request {requestId}. "
            + $"Their orders: {string.Join(", ", numbers)}.";
        return Outcome.Nothing.Listing(rows, DataRequested.About($"{shop.Id} {requestId}").Saying("shop", text));
    }

    private static Outcome EraseBuyer(Storefront shop, Guid key, JsonElement payload)
    {
        var email = Payloads.ValidEmailOrEmpty(payload.Text("customer.email", atMost: 254));
        var saleIds = SaleIdsIn(shop, payload, "orders_to_redact");
        return new() { Intents = [new AskForErasure(key, shop.Id, email, saleIds)] };
    }

    private static Outcome EraseAllBuyers(Storefront shop, Guid key) =>
        new() { Intents = [new AskForErasure(key, shop.Id, Email: "", SaleIds: null)] };

    private static Guid[] SaleIdsIn(Storefront shop, JsonElement payload, string field) =>
        [.. payload.List(field).Select(id => Sale.IdOf(shop.Id, id.Text() ?? ""))];
}
