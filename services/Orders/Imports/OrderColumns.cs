using static Orderflow.Chassis.CellKind;

namespace Orderflow.Orders;

/// <summary>
/// Says which column of a file fills which field of POST /orders. This class has Orderflow's own columns, and each kind
/// of shop export derives from it.
/// </summary>
internal class OrderColumns
{
    public static readonly Column Metadata = Extra(Text, "metadata");

    protected OrderColumns(
        Dictionary<string, Column> ofOrder, Dictionary<string, Column> ofLine, Column total, Layout layout)
    {
        OfOrder = ofOrder;
        OfLine = ofLine;
        Total = total;
        Layout = layout with
        {
            Key = Reference,
            Required = [Reference, .. layout.Required, ofLine["sku"], ofLine["quantity"], ofLine["unitPrice"]],
            Optional = [.. ofOrder.Values, .. ofLine.Values, total, .. layout.Optional],
        };
    }

    public static OrderColumns Own { get; } = OwnColumns(asFormat2: false);

    /// <summary>Our own columns as format 2 knew them.</summary>
    public static OrderColumns OwnOfFormat2 { get; } = OwnColumns(asFormat2: true);

    /// <summary>
    /// The columns that format 2 read in another way. It ignored the discount and tax of a line or of the shipping,
    /// and read a percentage as an amount.
    /// </summary>
    public virtual IEnumerable<Column> ChangedSinceFormat2 =>
        Layout.Optional.Where(column => column.RefusesPercentages || column.Kind == Percent);

    public Dictionary<string, Column> OfOrder { get; }

    public Dictionary<string, Column> OfLine { get; }

    public Column Total { get; }

    public Layout Layout { get; }

    public Column Reference => OfOrder["reference"];

    /// <summary>A column that the order can do without. A bad value in it is left out, with a remark.</summary>
    protected static Column Extra(CellKind kind, params string[] headings) => new(kind, headings) { IsExtra = true };

    protected static Column Street(params string[] headings) => new(Text, headings) { LineBreak = ", " };

    protected static Column Note(params string[] headings) => new(Text, headings) { IsExtra = true, LineBreak = "\n" };

    // A file may have a column such as "phone" or "delivery" that was meant for people, so those are extras.
    private static OrderColumns OwnColumns(bool asFormat2)
    {
        Column Figure(params string[] headings) => new(Amount, headings) { RefusesPercentages = !asFormat2 };

        Dictionary<string, Column> order = new()
        {
            ["reference"] = new(Code, "reference", "order", "order number"),
            ["customer.email"] = new(Text, "email", "customer email"),
            ["customer.id"] = new(Code, "customerId"),
            ["customer.name"] = new(Text, "customerName"),
            ["customer.phone"] = Extra(Code, "phone", "customer phone"),
            ["customer.locale"] = Extra(Text, "locale", "customer locale"),
            ["customer.smsOptIn"] = Extra(Text, "smsOptIn"),
            ["shipTo.name"] = new(Text, "name", "ship to name", "shipping name"),
            ["shipTo.company"] = Extra(Text, "company", "ship to company", "shipping company"),
            ["shipTo.line1"] = Street("line1", "ship to line1", "address", "address1", "address line1"),
            ["shipTo.line2"] = Street("line2", "ship to line2", "address2", "address line2"),
            ["shipTo.city"] = new(Text, "city", "ship to city"),
            ["shipTo.region"] = new(Text, "region", "ship to region", "state", "province"),
            ["shipTo.postalCode"] = new(Code, "postalCode", "ship to postal code", "postcode", "zip", "zip code"),
            ["shipTo.country"] = new(Text, "country", "ship to country"),
            ["shipTo.phone"] = Extra(Code, "shipToPhone", "shipping phone"),
            ["delivery"] = Extra(Text, "delivery"),
            ["shippingMethod"] = Extra(Text, "shippingMethod"),
            ["note"] = Note("note", "notes"),
            ["orderedAt"] = Extra(Text, "orderedAt"),
            ["notify"] = new(Text, "notify"),
            ["currency"] = new(Text, "currency"),
            ["shippingAmount"] = Figure("shippingAmount", "shipping", "shipping cost"),
            ["taxAmount"] = Figure("taxAmount", "tax", "taxes", "vat"),
            ["discountAmount"] = Figure("discountAmount", "discount"),
            ["pricesIncludeTax"] = new(Text, "pricesIncludeTax", "prices include VAT"),
            ["payment.method"] = new(Secret, "paymentMethod", "payment"),
            ["payment.customer"] = new(Secret, "paymentCustomer"),
        };
        Dictionary<string, Column> line = new()
        {
            ["sku"] = new(Code, "sku"),
            ["quantity"] = new(Count, "quantity", "qty"),
            ["unitPrice"] = new(Amount, "unitPrice", "price"),
            ["description"] = new(Text, "description"),
            ["requiresShipping"] = new(Text, "requiresShipping"),
        };
        string[] guarded = ["shippingAmount", "taxAmount", "discountAmount", "pricesIncludeTax", "shipTo.postalCode"];
        if (!asFormat2)
        {
            line["discountAmount"] = Figure("lineDiscountAmount", "line discount", "item discount");
            line["taxAmount"] = Figure("lineTaxAmount", "line tax", "line VAT", "item tax");
            line["taxRate"] = new(Percent, "taxRate", "line tax rate", "VAT rate", "tax percent", "VAT percent");
            order["shippingDiscountAmount"] = Figure("shippingDiscountAmount", "shipping discount");
            order["shippingTaxAmount"] = Figure("shippingTaxAmount", "shipping tax", "shipping VAT");
            order["shippingTaxRate"] = new(Percent, "shippingTaxRate", "shipping VAT rate");
        }

        var figures = line.Values.Concat(order.Values).Where(column => column.RefusesPercentages);
        var layout = new Layout("orderflow", [], [Metadata])
        {
            Guarded = [.. guarded.Select(field => order[field]), .. figures],
        };
        return new(order, line, new(Amount, "total"), layout);
    }
}
