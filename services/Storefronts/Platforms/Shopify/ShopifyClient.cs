using System.Text.Json;

namespace Orderflow.Storefronts;

public sealed class ShopifyClient(Storefront shop, ShopifyApi api) : IShopClient
{
    private const int SkusAtOnce = 50;

    private (string Id, string Name)? _location;

    public async Task<string> TestAsync(CancellationToken cancellation)
    {
        // Without its scope, an order's fulfilment orders are hidden with no error. A write scope includes its read.
        var found = await api.AskAsync(ShopifyQueries.Shop, new { }, cancellation);
        var granted = found.List("currentAppInstallation.accessScopes").Select(scope => scope.Text("handle") ?? "").SelectMany(scope => new[] { scope, scope.Replace("write_", "read_", StringComparison.Ordinal) });
        string[] needed = ["read_orders", "read_customers", "write_merchant_managed_fulfillment_orders", .. shop.WriteStock ? (string[])["write_inventory", "read_locations"] : []];
        if (needed.Except(granted).ToList() is [_, ..] missing)
        {
            throw new ShopException($"The app lacks the scopes {string.Join(", ", missing)}.");
        }

        if ((await ChangesAsync(Clock.Now.AddHours(-1), cancellation)) is [.., var latest])
        {
            await ReadOrderAsync(latest.Id, cancellation);
        }

        return $"Connected to {found.Text("shop.name")}.{(shop.WriteStock ? $" Stock goes to its location {(await LocationAsync(cancellation)).Name}." : "")}";
    }

    public async Task<IReadOnlyList<OrderVersion>> ChangesAsync(DateTimeOffset since, CancellationToken cancellation) =>
        (await api.ListAsync(ShopifyQueries.Changes, "orders", after => new { query = $"updated_at:>='{since.UtcDateTime:s}Z'", after }, cancellation)).Nodes
            .ConvertAll(order => new OrderVersion(order.Text("legacyResourceId")!, order.Time("updatedAt") ?? since));

    public async Task<ShopOrder?> ReadOrderAsync(string id, CancellationToken cancellation)
    {
        var (items, data) = await api.ListAsync(ShopifyQueries.Order, "order.lineItems", after => new { id = $"gid://shopify/Order/{id}", after }, cancellation);
        return data.At("order") is { ValueKind: JsonValueKind.Object } order ? ShopifyOrders.OfQuery(order, items) : null;
    }

    /// <summary>A tracking number need not be there, or differ from another's, so a parcel is known by its units: the shop must have as many as have left up to it.</summary>
    public async Task FulfilAsync(ShopOrder order, IReadOnlyList<ShopParcel> parcels, bool isComplete, CancellationToken cancellation)
    {
        var lines = await FulfillmentLinesAsync(order, cancellation);
        var credit = lines.AggregateBy(line => line.ShopLine, 0, (sum, line) => sum + line.Fulfilled).ToDictionary();
        foreach (var parcel in parcels)
        {
            List<(FulfillmentLine Line, int Units)> parts = [];
            foreach (var (shopLine, quantity) in parcel.Units)
            {
                var lacking = quantity - Math.Min(quantity, credit.GetValueOrDefault(shopLine));
                credit[shopLine] = credit.GetValueOrDefault(shopLine) - (quantity - lacking);
                foreach (var line in lines.Where(line => line.ShopLine == shopLine && line.Remaining > 0).TakeWhile(_ => lacking > 0))
                {
                    parts.Add((line, Math.Min(lacking, line.Remaining)));
                    (lacking, line.Remaining) = (lacking - parts[^1].Units, line.Remaining - parts[^1].Units);
                }
            }

            // A call takes one location, and so one fulfilment order.
            foreach (var group in parts.GroupBy(part => part.Line.FulfillmentOrder))
            {
                var fulfillment = new
                {
                    notifyCustomer = true,
                    trackingInfo = parcel.TrackingNumber is null ? null : new { company = parcel.Carrier, number = parcel.TrackingNumber },
                    lineItemsByFulfillmentOrder = new[] { new { fulfillmentOrderId = group.Key, fulfillmentOrderLineItems = group.Select(part => new { id = part.Line.Id, quantity = part.Units }) } },
                };
                ThrowIfAny((await api.AskAsync(ShopifyQueries.Fulfil, new { fulfillment }, cancellation)).List("result.userErrors"));
            }
        }
    }

    public async Task<IReadOnlyList<Listing>> ReadStockAsync(IReadOnlyList<string> skus, CancellationToken cancellation)
    {
        List<Listing> found = [];
        var location = (await LocationAsync(cancellation)).Id;
        foreach (var some in skus.Chunk(SkusAtOnce))
        {
            // The search also finds SKUs that are only alike.
            var query = string.Join(" OR ", some.Select(sku => $"sku:\"{sku.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\""));
            found.AddRange((await api.ListAsync(ShopifyQueries.Stock, "inventoryItems", after => new { query, location, after }, cancellation)).Nodes
                .Where(item => item.Flag("tracked") == true && some.Contains(item.Text("sku")))
                .SelectMany(item => item.List("inventoryLevel.quantities").Select(level => new Listing(item.Text("id")!, item.Text("sku")!, (long)(level.Number("quantity") ?? 0)))));
        }

        return found;
    }

    /// <summary>One stale or refused figure fails the whole call, so it is sent again without those.</summary>
    public async Task WriteStockAsync(IReadOnlyList<StockWrite> writes, CancellationToken cancellation)
    {
        var locationId = (await LocationAsync(cancellation)).Id;
        List<JsonElement> refusals = [];
        for (var left = writes.ToList(); left is not [];)
        {
            var some = left.Take(250).ToList();
            var quantities = some.Select(write => new { inventoryItemId = write.Listing.Id, locationId, quantity = Math.Min(write.Available, 1_000_000_000), changeFromQuantity = write.Listing.Available });
            var errors = (await api.AskAsync(ShopifyQueries.SetStock, new { input = new { name = "available", reason = "correction", quantities }, key = Guid.NewGuid() }, cancellation)).List("result.userErrors");
            refusals.AddRange(errors.Where(error => error.Text("code") != "CHANGE_FROM_QUANTITY_STALE"));
            var failed = errors.SelectMany(error => error.List("field")).Select(step => int.TryParse(step.Text(), out var index) ? some.ElementAtOrDefault(index) : null).OfType<StockWrite>().ToList();
            left = [.. left.Except(failed is [] ? some : failed)];
        }

        ThrowIfAny(refusals);
    }

    private static void ThrowIfAny(List<JsonElement> userErrors)
    {
        if (userErrors is [var first, ..])
        {
            throw new ShopException($"The shop refused: {first.Text("message", 500)}");
        }
    }

    private async Task<(string Id, string Name)> LocationAsync(CancellationToken cancellation) => _location ??=
        (await api.AskAsync(ShopifyQueries.Locations, new { }, cancellation)).List("locations.nodes")
            .Find(location => shop.StockLocation?.Equals(location.Text("name"), StringComparison.OrdinalIgnoreCase) ?? true) is { ValueKind: JsonValueKind.Object } found
            ? (found.Text("id")!, found.Text("name")!)
            : throw new ShopException($"The shop has no location {shop.StockLocation}.");

    private async Task<List<FulfillmentLine>> FulfillmentLinesAsync(ShopOrder order, CancellationToken cancellation)
    {
        var (groups, data) = await api.ListAsync(ShopifyQueries.FulfillmentOrders, "order.fulfillmentOrders", after => new { id = $"gid://shopify/Order/{order.Id}", after }, cancellation);
        if (groups is [] && data.At("order").ValueKind == JsonValueKind.Object)
        {
            throw new ShopException("The order has no fulfilment orders. They come a little after it, and need the scope write_merchant_managed_fulfillment_orders.");
        }

        if (groups.Find(group => group.Text("status") is "ON_HOLD" or "SCHEDULED") is { ValueKind: JsonValueKind.Object } held && !groups.Exists(group => group.Text("status") is "OPEN" or "IN_PROGRESS"))
        {
            throw new ShopException($"The order's fulfilment is {held.Text("status")} in the shop. Release it there.");
        }

        List<FulfillmentLine> lines = [];
        foreach (var (id, status) in groups.Select(group => (group.Text("id")!, group.Text("status"))).Where(group => group.Item2 != "CANCELLED"))
        {
            lines.AddRange((await api.ListAsync(ShopifyQueries.FulfillmentOrderLines, "fulfillmentOrder.lineItems", after => new { id, after }, cancellation)).Nodes.Select(line =>
                new FulfillmentLine(id, line.Text("id")!, ShopifyOrders.NumberIn(line.Text("lineItem.id") ?? ""), (int)(line.Number("totalQuantity") - line.Number("remainingQuantity") ?? 0))
                {
                    Remaining = status is "OPEN" or "IN_PROGRESS" ? (int)(line.Number("remainingQuantity") ?? 0) : 0,
                }));
        }

        return lines;
    }

    private sealed record FulfillmentLine(string FulfillmentOrder, string Id, string ShopLine, int Fulfilled)
    {
        public int Remaining { get; set; }
    }
}
