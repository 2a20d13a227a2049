using System.Text.Json.Nodes;
using static Orderflow.Chassis.CellKind;

namespace Orderflow.Orders;

/// <summary>
/// WooCommerce has no order export of its own. These are the usual headings of its plug-in Advanced Order Export, with
/// a row for each item.
/// </summary>
internal sealed class WooCommerceExport() : ShopExport(
    Fields,
    LineFields,
    total: new(Amount, "Order Total Amount"),
    subtotal: Extra(Amount, "Order Subtotal Amount"),
    new Layout(
        "woocommerce",
        [OrderStatus, BillingAddress["country"]],
        [
            Refunded, LineDiscount, LineTax, LineTaxRate, ShippingTax,
            .. BillingName, .. ShippingName, .. BillingAddress.Values,
        ]))
{
    private static readonly Column OrderStatus = new(Text, "Order Status");
    private static readonly Column Refunded = Extra(Amount, "Order Refund Amount");
    private static readonly Column LineDiscount = Extra(Amount, "Item Discount Amount");
    private static readonly Column LineTax = Extra(Amount, "Order Line Tax", "Order Line Tax (- Refund)");
    private static readonly Column LineTaxRate = Extra(Percent, "Tax Rate (calculated)");

    private static readonly Column ShippingTax =
        Extra(Amount, "Order Shipping Tax Amount", "Order Shipping Tax Amount (- Refund)");

    private static readonly Column[] BillingName =
        [new(Text, "First Name (Billing)", "Full Name (Billing)"), new(Text, "Last Name (Billing)")];

    private static readonly Column[] ShippingName =
        [new(Text, "First Name (Shipping)", "Full Name (Shipping)"), new(Text, "Last Name (Shipping)")];

    private static readonly Dictionary<string, Column> BillingAddress = AddressOf("Billing");

    private static readonly Dictionary<string, Column> Fields = new(
        AddressOf("Shipping").Select(field => KeyValuePair.Create($"shipTo.{field.Key}", field.Value)))
    {
        ["reference"] = new(Code, "Order Number"),
        ["customer.email"] = new(Text, "Email (Billing)"),
        ["customer.phone"] = Extra(Code, "Phone (Billing)"),
        ["shipTo.phone"] = Extra(Code, "Phone (Shipping)"),
        ["shippingMethod"] = Extra(Text, "Shipping Method Title", "Shipping Method"),
        ["note"] = Note("Customer Note"),
        ["orderedAt"] = Extra(Text, "Order Date"),
        ["currency"] = new(Text, "Currency", "Order Currency"),
        ["shippingAmount"] = new(Amount, "Order Shipping Amount"),
        ["taxAmount"] = new(Amount, "Order Total Tax Amount"),
        ["discountAmount"] = new(Amount, "Cart Discount Amount"),
    };

    private static readonly Dictionary<string, Column> LineFields = new()
    {
        ["sku"] = new(Code, "SKU"),
        ["quantity"] = new(Count, "Quantity", "Quantity (- Refund)"),
        ["unitPrice"] = new(Amount, "Item Cost"),
        ["description"] = new(Text, "Item Name", "Name", "Product Name"),
    };

    public override IEnumerable<Column> ChangedSinceFormat2 => [LineDiscount, LineTax];

    public override bool IsCancelled(OrderRows order) => Status(order, OrderStatus) is "cancelled" or "wc-cancelled";

    public override string? WhyNotOpen(OrderRows order)
    {
        var status = Status(order, OrderStatus);
        return status is "processing" or "wc-processing"
            ? null
            : $"Its status is \"{status}\", and only \"processing\" is placed.";
    }

    public override string? Doubt(OrderRows order)
    {
        var refunded = order.Amount(Refunded) ?? 0;
        return refunded == 0 ? null : $"{refunded} of it was refunded, and it may list items that were removed.";
    }

    public override void Complete(JsonObject json, OrderRows order)
    {
        base.Complete(json, order);
        var method = (string?)json["shippingMethod"];
        var isPickup = method is null ? !HasAddress(json) : MeansPickup(method);
        if (isPickup)
        {
            json["delivery"] = Deliveries.Pickup;
            json["shipTo"] = new JsonObject();
            order.Remark($"{order.Reference} is not sent to an address, so it is a pick-up.");
        }
        else if (!HasAddress(json))
        {
            // A shop can be set to ship to the billing address only.
            var address = new JsonObject();
            foreach (var (field, column) in BillingAddress)
            {
                address[field] = order.OrderValue(column);
            }

            json["shipTo"] = address;
        }

        json["customer"]!["name"] = FullName(order, BillingName);
        json["shipTo"]!["name"] = FullName(order, ShippingName) ?? FullName(order, BillingName);
    }

    public override OrderRequest Itemise(OrderRequest request, OrderRows order)
    {
        // If the order has no discount left, the discounts are already taken off the items' costs.
        var discounted = request.DiscountAmount > 0
            ? request.WithDiscounts([.. order.Rows.Select(row => order.Number(row, LineDiscount))])
            : request;
        if (order.Raw(LineTax) is "")
        {
            return discounted;
        }

        var taxes = order.Rows.Select(row =>
            new PartTax(order.Number(row, LineTax) ?? 0, NominalRate(order.Number(row, LineTaxRate))));
        return discounted.WithTaxes([.. taxes], order.Amount(ShippingTax) is { } tax ? new(tax, Rate: null) : null);
    }

    // An item's cost may already have its coupons taken off.
    protected override IEnumerable<OrderRequest> Interpretations(OrderRequest request, OrderRows order) =>
        [request, request with { DiscountAmount = null }];

    private static bool MeansPickup(string shippingMethod) =>
        string.Concat(shippingMethod.Where(char.IsLetter)).Contains("pickup", StringComparison.OrdinalIgnoreCase);

    private static string? FullName(OrderRows order, Column[] parts)
    {
        var name = string.Join(' ', parts.Select(part => order.OrderValue(part)).OfType<string>());
        return name is "" ? null : name;
    }

    /// <summary>The plug-in divides a rounded tax by the price, so a rate of 20 may appear as 19.99.</summary>
    private static decimal? NominalRate(decimal? calculated) =>
        calculated is { } rate && Math.Abs(Math.Round(rate, 1) - rate) <= 0.02m ? Math.Round(rate, 1) : calculated;

    private static Dictionary<string, Column> AddressOf(string kind) => new()
    {
        ["company"] = Extra(Text, $"Company ({kind})"),
        ["line1"] = Street($"Address 1&2 ({kind})", $"Address 1 ({kind})"),
        ["line2"] = Street($"Address 2 ({kind})"),
        ["city"] = new(Text, $"City ({kind})"),
        ["region"] = new(Text, $"State Code ({kind})", $"State Name ({kind})"),
        ["postalCode"] = new(Code, $"Postcode ({kind})"),
        ["country"] = new(Text, $"Country Code ({kind})", $"Country Name ({kind})"),
    };
}
