using System.Net;
using System.Text.Json;

namespace Orderflow.Storefronts;

public sealed class WooCommercePlatform : IPlatform
{
    public string SignatureHeader => "X-WC-Webhook-Signature";

    public string SigningKey(string secret) => WebUtility.HtmlDecode(secret);

    /// <summary>The news of a deleted order has its id and nothing else, as has that of a deleted product.</summary>
    public ShopOrder? Read(JsonElement payload, IHeaderDictionary headers, Func<string, ShopOrder?> stored) => payload.Text("id") switch
    {
        null => null,
        _ when payload.At("line_items").ValueKind == JsonValueKind.Array && payload.Text("status") is not null => WooCommerceOrders.Of(payload, refunds: null),
        var id => headers["X-WC-Webhook-Topic"] == "order.deleted" && stored(id) is { Status: < ShopStatus.Withdrawn } known ? known with { Status = ShopStatus.Withdrawn, UpdatedAt = known.UpdatedAt.AddMilliseconds(1) } : null,
    };

    public IShopClient Connect(Storefront shop, Credentials credentials, ShopHttp http) => new WooCommerceClient(new(shop.Url, credentials, http));
}
