using System.Text.Json;

namespace Orderflow.Storefronts;

public sealed class ShopifyPlatform : IPlatform
{
    public string SignatureHeader => "X-Shopify-Hmac-Sha256";

    public string SigningKey(string secret) => secret;

    /// <summary>The topic's header is not signed, so an order is known by its shape. An edit or a refund also sends the whole order, as <c>orders/updated</c>.</summary>
    public ShopOrder? Read(JsonElement payload, IHeaderDictionary headers, Func<string, ShopOrder?> stored) =>
        payload.Text("id") is not null && payload.At("financial_status").ValueKind != JsonValueKind.Undefined ? ShopifyOrders.OfWebhook(payload) : null;

    public IShopClient Connect(Storefront shop, Credentials credentials, ShopHttp http) => new ShopifyClient(shop, new(shop.Url, credentials, http));
}
