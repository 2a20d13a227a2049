using System.Collections.Concurrent;
using System.Net;

namespace Orderflow.Storefronts;

/// <summary>Keeps one client for each shop, because that has its token and knows its rate limit.</summary>
public sealed class Platforms(ShopHttp http)
{
    private readonly ConcurrentDictionary<Guid, (Storefront Shop, IShopClient Client)> _clients = new();

    public static IPlatform Of(ShopKind kind) => kind == ShopKind.Shopify ? new ShopifyPlatform() : new WooCommercePlatform();

    /// <summary>Null for a shop that only sends webhooks.</summary>
    public IShopClient? ClientOf(Storefront shop) => shop.Credentials is not { } credentials ? null : _clients.AddOrUpdate(
        shop.Id, _ => (shop, Of(shop.Kind).Connect(shop, credentials, http)), (_, known) => known.Shop == shop ? known : (shop, Of(shop.Kind).Connect(shop, credentials, http))).Client;
}

public static class PlatformSetup
{
    public static void AddPlatforms(this WebApplicationBuilder builder)
    {
        builder.AddSettings<StorefrontsSettings>("Storefronts");
        builder.Services.AddSingleton(new AddressGuard(builder.AddSettings<WebhookSettings>("Webhooks"), Dns.GetHostAddressesAsync)).AddSingleton<ShopHttp>().AddSingleton<Platforms>();
    }
}
