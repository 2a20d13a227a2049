using System.Text.Json;

namespace Orderflow.Storefronts;

public static partial class ShopifyOrders
{
    public static ShopOrder OfWebhook(JsonElement order)
    {
        var header = Header(
            order.Text("id")!,
            order.Text("name") ?? order.Text("order_number"),
            order.Time("created_at"),
            order.Time("updated_at"),
            StatusOf(order.Text("financial_status"), order.Text("cancelled_at"), order.List("payment_gateway_names")));
        return header.TryComplete(known => Normalize(CompleteFromWebhook(known, order)));
    }

    private static ShopOrder CompleteFromWebhook(ShopOrder header, JsonElement order)
    {
        var items = order.List("line_items");
        var allShipping = order.List("shipping_lines");
        var shipping = allShipping.FindAll(line => line.Flag("is_removed") != true);

        // After a refund or an edit, the fields that start with current_ have the amounts that remain.
        var isReduced = order.List("refunds") is not []
            || shipping.Count < allShipping.Count
            || items.Exists(item => item.Number("current_quantity") < item.Number("quantity"));
        decimal? Amount(string name) => (isReduced ? order.Number($"current_{name}") : null) ?? order.Number(name);

        var details = DetailsOfWebhook(order);
        var shippingPrices = shipping.ConvertAll(line => line.Number("price") ?? 0);
        var includesTax = order.Flag("taxes_included") == true;
        return header with
        {
            Fulfilment = FulfilmentOf(order.Text("fulfillment_status") == "fulfilled", order.List("fulfillments")),
            Details = details,
            Delivery = DeliveryOf(order.At("shipping_address"), shippingPrices),
            ShippingMethod = shipping.FirstOrDefault().Text("title"),
            Lines = items.ConvertAll(item => LineOfWebhook(item, includesTax)),
            Currency = order.Text("currency") ?? "",
            Shipping = shippingPrices.Sum(),
            ShippingFigures = ShopifyDiscountAndTax.InWebhook.OfShipping(shipping, includesTax),
            Tax = Amount("total_tax") ?? 0,
            Discount = Amount("total_discounts") ?? 0,
            Total = Amount("total_price") ?? throw new FormatException("It has no total_price."),
            PricesIncludeTax = includesTax,
            IsTest = order.Flag("test") == true,
        };
    }

    private static ShopDetails DetailsOfWebhook(JsonElement order)
    {
        var name = Payloads.FullName(order.Text("customer.first_name"), order.Text("customer.last_name"));
        var shipTo = order.At("shipping_address");
        var recipient = shipTo.Text("name")
            ?? Payloads.FullName(shipTo.Text("first_name"), shipTo.Text("last_name"))
            ?? shipTo.Text("company")
            ?? name;
        var address = AddressOf(shipTo, recipient, shipTo.Text("province_code"), shipTo.Text("country_code"));
        var buyer = Payloads.Buyer(
            order.Text("customer.id"),
            name ?? address?.Name,
            order.Text("email", atMost: 254),
            order.Text("phone", atMost: 100),
            order.Text("customer_locale"));
        return new(buyer, address, order.Text("note", atMost: 5000, lineBreaks: true));
    }

    private static ShopLine LineOfWebhook(JsonElement item, bool includesTax)
    {
        var quantity = item.Number("current_quantity")
            ?? item.Number("quantity")
            ?? throw new FormatException("A line has no quantity.");

        // A line on hold has no fulfillable units, although none of them has shipped.
        var fulfillable = item.Number("fulfillable_quantity");
        var isOnHold = fulfillable == 0 && item.At("fulfillment_status").ValueKind == JsonValueKind.Null;
        return new(
            item.Text("id", atMost: 24) ?? throw new FormatException("A line has no id."),
            item.Text("sku"),
            Description: item.Text("name", atMost: 500) ?? item.Text("title", atMost: 500),
            quantity,
            UnitPrice: item.Number("price") ?? 0,
            RequiresShipping: item.Flag("requires_shipping") ?? true,
            Unfulfilled: isOnHold ? quantity : fulfillable)
        {
            Figures = ShopifyDiscountAndTax.InWebhook.OfLine(item, quantity, includesTax),
        };
    }
}
