using System.Text.Json;

namespace Orderflow.Storefronts;

public sealed partial class ShopifyClient(Storefront shop, ShopifyApi api, TimeProvider time) : IShopClient
{
    public async Task<string> TestAsync(CancellationToken cancellation)
    {
        // The scopes are checked here, because Shopify hides fulfilment orders without an error if a scope is missing.
        var info = await api.QueryAsync(ShopifyQueries.Shop, new { }, cancellation);
        var missing = NeededScopes().Except(GrantedScopes(info)).ToList();
        if (missing is not [])
        {
            throw new ShopException($"The app lacks the scopes {string.Join(", ", missing)}.");
        }

        var recentChanges = await ListChangesAsync(time.GetUtcNow().AddHours(-1), cancellation);
        if (recentChanges is [.., var latest])
        {
            await ReadOrderAsync(latest.Id, cancellation);
        }

        var connected = $"Connected to {info.Text("shop.name")}.";
        if (!shop.WriteStock)
        {
            return connected;
        }

        var location = await GetLocationAsync(cancellation);
        return $"{connected} Stock goes to its location {location.Name}.";
    }

    public async Task<IReadOnlyList<OrderVersion>> ListChangesAsync(
        DateTimeOffset since, CancellationToken cancellation)
    {
        var query = $"updated_at:>='{since.UtcDateTime:s}Z'";
        var (orders, _) = await api.ListAsync(
            ShopifyQueries.Changes, "orders", after => new { query, after }, cancellation);
        return orders.ConvertAll(order =>
            new OrderVersion(order.Text("legacyResourceId")!, order.Time("updatedAt") ?? since));
    }

    public async Task<ShopOrder?> ReadOrderAsync(string id, CancellationToken cancellation)
    {
        var (items, data) = await api.ListAsync(
            ShopifyQueries.Order, "order.lineItems", after => new { id = GlobalOrderId(id), after }, cancellation);
        var order = data.At("order");
        return order.ValueKind == JsonValueKind.Object ? ShopifyOrders.OfQuery(order, items) : null;
    }

    private static string GlobalOrderId(string id) => $"gid://shopify/Order/{id}";

    /// <summary>A write scope includes its read scope.</summary>
    private static IEnumerable<string> GrantedScopes(JsonElement info) => info
        .List("currentAppInstallation.accessScopes")
        .Select(scope => scope.Text("handle") ?? "")
        .SelectMany(scope => new[] { scope, scope.Replace("write_", "read_", StringComparison.Ordinal) });

    private static void ThrowIfAny(List<JsonElement> userErrors)
    {
        if (userErrors is [var first, ..])
        {
            throw new ShopException($"The shop refused: {first.Text("message", atMost: 500)}");
        }
    }

    private string[] NeededScopes()
    {
        string[] forOrders = ["read_orders", "read_customers", "write_merchant_managed_fulfillment_orders"];
        return shop.WriteStock ? [.. forOrders, "write_inventory", "read_locations"] : forOrders;
    }
}
