using System.Collections.Concurrent;
using System.Net;

namespace Orderflow.Storefronts;

/// <summary>Keeps one client for each shop, because the client holds the shop's token and rate limit.</summary>
public sealed class Platforms(ShopHttp http, TimeProvider time)
{
    private readonly ConcurrentDictionary<Guid, CachedClient> _clients = new();

    public static IPlatform Of(ShopKind kind) =>
        kind == ShopKind.Shopify ? new ShopifyPlatform() : new WooCommercePlatform();

    /// <summary>Returns null for a shop with no credentials, which only sends webhooks.</summary>
    public IShopClient? ClientOf(Storefront shop)
    {
        if (shop.Credentials is not { } credentials)
        {
            return null;
        }

        CachedClient Create() => new(shop, Of(shop.Kind).CreateClient(shop, credentials, http, time));

        // A shop whose settings have changed gets a new client.
        var cached = _clients.AddOrUpdate(shop.Id, _ => Create(), (_, known) => known.Shop == shop ? known : Create());
        return cached.Client;
    }

    private sealed record CachedClient(Storefront Shop, IShopClient Client);
}

public static class PlatformSetup
{
    public static void AddPlatforms(this WebApplicationBuilder builder)
    {
        var webhookSettings = builder.AddSettings<WebhookSettings>("Webhooks");
        builder.Services.AddSingleton(new AddressGuard(webhookSettings, Dns.GetHostAddressesAsync));
        builder.Services.AddSingleton<ShopHttp>();
        builder.Services.AddSingleton<Platforms>();
    }
}
