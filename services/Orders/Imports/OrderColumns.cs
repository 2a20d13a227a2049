using static Orderflow.Chassis.CellKind;

namespace Orderflow.Orders;

/// <summary>A kind of order file: which column fills which field of POST /orders.</summary>
internal sealed record OrderColumns(Layout Layout, Dictionary<string, Column> OfOrder, Dictionary<string, Column> OfLine)
{
    public static Column Total { get; } = new(Amount, "total");
    public static Column FinancialStatus { get; } = new(Text, "Financial Status");
    public static Column FulfillmentStatus { get; } = new(Text, "Fulfillment Status");
    public static Column CancelledAt { get; } = new(Text, "Cancelled at");
    public static Column RequiresShipping { get; } = new(Text, "Lineitem requires shipping");

    public static OrderColumns Own { get; } = Of(
        "orderflow",
        new()
        {
            ["reference"] = new(Code, "reference", "order", "order number"),
            ["customer.email"] = new(Text, "email", "customer email"),
            ["customer.id"] = new(Code, "customerId"),
            ["customer.name"] = new(Text, "customerName"),
            ["shipTo.name"] = new(Text, "name", "ship to name", "shipping name"),
            ["shipTo.line1"] = new(Text, "line1", "ship to line1", "address", "address1", "address line1"),
            ["shipTo.line2"] = new(Text, "line2", "ship to line2", "address2", "address line2"),
            ["shipTo.city"] = new(Text, "city", "ship to city"),
            ["shipTo.region"] = new(Text, "region", "ship to region", "state", "province"),
            ["shipTo.postalCode"] = new(Code, "postalCode", "ship to postal code", "postcode", "zip", "zip code"),
            ["shipTo.country"] = new(Text, "country", "ship to country"),
            ["currency"] = new(Text, "currency"),
            ["shippingAmount"] = new(Amount, "shippingAmount", "shipping", "shipping cost"),
            ["taxAmount"] = new(Amount, "taxAmount", "tax", "taxes", "vat"),
            ["discountAmount"] = new(Amount, "discountAmount", "discount"),
            ["payment.method"] = new(Secret, "paymentMethod", "payment"),
        },
        new()
        {
            ["sku"] = new(Code, "sku"),
            ["quantity"] = new(Count, "quantity", "qty"),
            ["unitPrice"] = new(Amount, "unitPrice", "price"),
            ["description"] = new(Text, "description"),
        },
        required: [],
        guarded: ["shippingAmount", "taxAmount", "discountAmount", "shipTo.postalCode"]);

    public static OrderColumns Shopify { get; } = Of(
        "shopify",
        new()
        {
            ["reference"] = new(Code, "Name"),
            ["customer.email"] = new(Text, "Email"),
            ["customer.name"] = new(Text, "Billing Name"),
            ["shipTo.name"] = new(Text, "Shipping Name"),
            ["shipTo.line1"] = new(Text, "Shipping Address1"),
            ["shipTo.line2"] = new(Text, "Shipping Address2"),
            ["shipTo.city"] = new(Text, "Shipping City"),
            ["shipTo.region"] = new(Text, "Shipping Province"),
            ["shipTo.postalCode"] = new(Code, "Shipping Zip"),
            ["shipTo.country"] = new(Text, "Shipping Country"),
            ["currency"] = new(Text, "Currency"),
            ["shippingAmount"] = new(Amount, "Shipping"),
            ["taxAmount"] = new(Amount, "Taxes"),
            ["discountAmount"] = new(Amount, "Discount Amount"),
        },
        new()
        {
            ["sku"] = new(Code, "Lineitem sku"),
            ["quantity"] = new(Count, "Lineitem quantity"),
            ["unitPrice"] = new(Amount, "Lineitem price"),
            ["description"] = new(Text, "Lineitem name"),
        },
        required: [FinancialStatus, FulfillmentStatus],
        guarded: []);

    public Column Reference => OfOrder["reference"];

    private static OrderColumns Of(string name, Dictionary<string, Column> order, Dictionary<string, Column> line, Column[] required, string[] guarded)
    {
        string[] always = ["reference", "customer.email", "shipTo.name", "shipTo.line1", "shipTo.city", "shipTo.country", "currency"];
        required = [.. always.Select(field => order[field]), line["sku"], line["quantity"], line["unitPrice"], .. required];
        Column[] optional = [.. order.Values.Concat(line.Values).Except(required), Total, .. name is "shopify" ? new[] { CancelledAt, RequiresShipping } : []];
        return new(new(name, required, optional) { Guarded = [.. guarded.Select(field => order[field])] }, order, line);
    }
}
