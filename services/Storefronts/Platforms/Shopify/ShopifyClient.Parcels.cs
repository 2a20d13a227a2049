using System.Text.Json;

namespace Orderflow.Storefronts;

// Shopify splits an order into fulfilment orders, one for each location. A parcel is a fulfilment of their lines.
public sealed partial class ShopifyClient
{
    /// <summary>
    /// A tracking number may be missing or repeated, so a parcel is recognised by its units. The shop has a parcel if
    /// it has fulfilled as many units as that parcel and all the earlier ones hold.
    /// </summary>
    public async Task FulfilAsync(
        ShopOrder order, IReadOnlyList<ShopParcel> parcels, bool isComplete, CancellationToken cancellation)
    {
        var lines = await ReadFulfillmentLinesAsync(order, cancellation);

        // These are the units that the shop has fulfilled, and that no parcel has been matched with yet.
        var unmatched = lines.AggregateBy(line => line.ShopLine, 0, (sum, line) => sum + line.Fulfilled).ToDictionary();
        foreach (var parcel in parcels)
        {
            List<FulfillmentPart> parts = [];
            foreach (var (shopLine, quantity) in parcel.Units)
            {
                var fulfilled = unmatched.GetValueOrDefault(shopLine);
                var matched = Math.Min(quantity, fulfilled);
                unmatched[shopLine] = fulfilled - matched;
                parts.AddRange(TakeUnits(lines, shopLine, quantity - matched));
            }

            // One call can fulfil only one location, and so one fulfilment order.
            foreach (var group in parts.GroupBy(part => part.Line.FulfillmentOrderId))
            {
                await CreateFulfillmentAsync(parcel, group.Key, group, cancellation);
            }
        }
    }

    /// <summary>Takes up to <paramref name="count"/> of the remaining units of one of the order's lines.</summary>
    private static List<FulfillmentPart> TakeUnits(List<FulfillmentLine> lines, string shopLine, int count)
    {
        List<FulfillmentPart> parts = [];
        foreach (var line in lines.Where(line => line.ShopLine == shopLine))
        {
            var units = Math.Min(count, line.Remaining);
            if (units > 0)
            {
                parts.Add(new(line, units));
                line.Remaining -= units;
                count -= units;
            }
        }

        return parts;
    }

    private static bool IsOpen(JsonElement fulfillmentOrder) =>
        fulfillmentOrder.Text("status") is "OPEN" or "IN_PROGRESS";

    private static FulfillmentLine ToFulfillmentLine(JsonElement fulfillmentOrder, JsonElement line)
    {
        var total = line.Number("totalQuantity");
        var remaining = line.Number("remainingQuantity");
        var fulfilled = (int)((total - remaining) ?? 0);
        var shopLine = ShopifyOrders.NumberIn(line.Text("lineItem.id") ?? "");
        return new(fulfillmentOrder.Text("id")!, line.Text("id")!, shopLine, fulfilled)
        {
            Remaining = IsOpen(fulfillmentOrder) ? (int)(remaining ?? 0) : 0,
        };
    }

    private async Task CreateFulfillmentAsync(
        ShopParcel parcel,
        string fulfillmentOrderId,
        IEnumerable<FulfillmentPart> parts,
        CancellationToken cancellation)
    {
        var fulfillmentOrderLineItems = parts.Select(part => new { id = part.Line.Id, quantity = part.Units });
        var fulfillment = new
        {
            notifyCustomer = true,
            trackingInfo = parcel.TrackingNumber is { } number ? new { company = parcel.Carrier, number } : null,
            lineItemsByFulfillmentOrder = new[] { new { fulfillmentOrderId, fulfillmentOrderLineItems } },
        };
        var data = await api.QueryAsync(ShopifyQueries.Fulfil, new { fulfillment }, cancellation);
        ThrowIfAny(data.List("result.userErrors"));
    }

    private async Task<List<FulfillmentLine>> ReadFulfillmentLinesAsync(ShopOrder order, CancellationToken cancellation)
    {
        var fulfillmentOrders = await ReadFulfillmentOrdersAsync(order, cancellation);
        List<FulfillmentLine> lines = [];
        foreach (var fulfillmentOrder in fulfillmentOrders.Where(each => each.Text("status") != "CANCELLED"))
        {
            var (items, _) = await api.ListAsync(
                ShopifyQueries.FulfillmentOrderLines,
                "fulfillmentOrder.lineItems",
                after => new { id = fulfillmentOrder.Text("id"), after },
                cancellation);
            lines.AddRange(items.Select(item => ToFulfillmentLine(fulfillmentOrder, item)));
        }

        return lines;
    }

    private async Task<List<JsonElement>> ReadFulfillmentOrdersAsync(ShopOrder order, CancellationToken cancellation)
    {
        var (found, data) = await api.ListAsync(
            ShopifyQueries.FulfillmentOrders,
            "order.fulfillmentOrders",
            after => new { id = GlobalOrderId(order.Id), after },
            cancellation);
        if (found is [] && data.At("order").ValueKind == JsonValueKind.Object)
        {
            throw new ShopException(
                "The order has no fulfilment orders. They come a little after it, "
                + "and need the scope write_merchant_managed_fulfillment_orders.");
        }

        var heldStatus = found
            .Select(each => each.Text("status"))
            .FirstOrDefault(status => status is "ON_HOLD" or "SCHEDULED");
        if (heldStatus is not null && !found.Exists(IsOpen))
        {
            throw new ShopException($"The order's fulfilment is {heldStatus} in the shop. Release it there.");
        }

        return found;
    }

    private sealed record FulfillmentLine(string FulfillmentOrderId, string Id, string ShopLine, int Fulfilled)
    {
        public int Remaining { get; set; }
    }

    private sealed record FulfillmentPart(FulfillmentLine Line, int Units);
}
