using System.Text.Json.Nodes;
using static Orderflow.Chassis.CellKind;

namespace Orderflow.Orders;

/// <summary>Shopify's Orders > Export.</summary>
internal sealed class ShopifyExport() : ShopExport(
    Fields,
    LineFields,
    total: new(Amount, "Total"),
    subtotal: Extra(Amount, "Subtotal"),
    new Layout(
        "shopify",
        [FinancialStatus, FulfillmentStatus, Fields["shipTo.line1"], Fields["shipTo.city"], Fields["shipTo.country"]],
        [CancelledAt, Outstanding, Refunded, LineDiscount, Duties, .. ShopifyTaxes.Columns]))
{
    /// <summary>The metadata key that holds Shopify's id of the order.</summary>
    public const string IdName = "shopifyId";

    private static readonly Column FinancialStatus = new(Text, "Financial Status");
    private static readonly Column FulfillmentStatus = new(Text, "Fulfillment Status");
    private static readonly Column CancelledAt = new(Text, "Cancelled at");
    private static readonly Column Outstanding = Extra(Amount, "Outstanding Balance");
    private static readonly Column Refunded = Extra(Amount, "Refunded Amount");
    private static readonly Column LineDiscount = Extra(Amount, "Lineitem discount");
    private static readonly Column Duties = Extra(Amount, "Duties");

    private static readonly Dictionary<string, Column> Fields = new()
    {
        ["reference"] = new(Code, "Name"),
        ["customer.email"] = new(Text, "Email"),
        ["customer.name"] = new(Text, "Billing Name"),
        ["customer.phone"] = Extra(Code, "Phone", "Billing Phone"),
        ["shipTo.name"] = new(Text, "Shipping Name"),
        ["shipTo.company"] = Extra(Text, "Shipping Company"),
        ["shipTo.line1"] = Street("Shipping Address1", "Shipping Street"),
        ["shipTo.line2"] = Street("Shipping Address2"),
        ["shipTo.city"] = new(Text, "Shipping City"),
        ["shipTo.region"] = new(Text, "Shipping Province"),
        ["shipTo.postalCode"] = new(Code, "Shipping Zip"),
        ["shipTo.country"] = new(Text, "Shipping Country"),
        ["shipTo.phone"] = Extra(Code, "Shipping Phone"),
        ["shippingMethod"] = Extra(Text, "Shipping Method"),
        ["note"] = Note("Notes"),
        ["orderedAt"] = Extra(Text, "Created at"),
        [$"metadata.{IdName}"] = Extra(Code, "Id"),
        ["currency"] = new(Text, "Currency"),
        ["shippingAmount"] = new(Amount, "Shipping"),
        ["taxAmount"] = new(Amount, "Taxes"),
        ["discountAmount"] = new(Amount, "Discount Amount"),
    };

    private static readonly Dictionary<string, Column> LineFields = new()
    {
        ["sku"] = new(Code, "Lineitem sku"),
        ["quantity"] = new(Count, "Lineitem quantity"),
        ["unitPrice"] = new(Amount, "Lineitem price"),
        ["description"] = new(Text, "Lineitem name"),
        ["requiresShipping"] = Extra(Text, "Lineitem requires shipping"),
    };

    public override IEnumerable<Column> ChangedSinceFormat2 => ShopifyTaxes.Columns.Append(LineDiscount);

    public override bool IsCancelled(OrderRows order) => order.Raw(CancelledAt) is not "";

    public override string? WhyNotOpen(OrderRows order)
    {
        var financial = Status(order, FinancialStatus);
        if (financial is not "paid")
        {
            return $"It is not paid: its financial status is \"{financial}\".";
        }

        var fulfillment = Status(order, FulfillmentStatus);
        return fulfillment is "unfulfilled" or "" ? null : $"Its fulfillment status is \"{fulfillment}\".";
    }

    // The export still lists an item that was removed or refunded.
    public override string? Doubt(OrderRows order)
    {
        var balance = order.Amount(Outstanding) ?? 0;
        if (balance != 0)
        {
            return $"It was edited after payment (its outstanding balance is {balance}), "
                + "and may list items that were removed.";
        }

        var refunded = order.Amount(Refunded);
        return refunded > 0 ? $"{refunded} of it was refunded, and it may list items that were removed." : null;
    }

    public override void Complete(JsonObject json, OrderRows order)
    {
        base.Complete(json, order);
        if (HasAddress(json))
        {
            json["shipTo"]!["name"] ??= json["customer"]!["name"]?.DeepClone();
        }
        else if (json["lines"]!.AsArray().Any(line => (bool?)line!["requiresShipping"] != false))
        {
            json["delivery"] = Deliveries.Pickup;
            order.Remark($"{order.Reference} has goods but no shipping address, so it is a pick-up.");
        }
    }

    public override OrderRequest Itemise(OrderRequest request, OrderRows order)
    {
        var discounted = request.WithDiscounts([.. order.Rows.Select(row => order.Number(row, LineDiscount))]);
        return new ShopifyTaxes(discounted, order).Itemise();
    }

    protected override IEnumerable<OrderRequest> Interpretations(OrderRequest request, OrderRows order)
    {
        List<OrderRequest> candidates = [request];

        // Some exports include the lines' discounts in Discount Amount, and others do not.
        var lineDiscounts = order.Sum(LineDiscount);
        if (lineDiscounts > 0)
        {
            candidates.Add(request with { DiscountAmount = (request.DiscountAmount ?? 0) + lineDiscounts });
        }

        var duties = order.Amount(Duties) ?? 0;
        if (duties > 0)
        {
            var dutiesLine = new LineRequest(1, duties, Description: "Duties", RequiresShipping: false);
            var withDuties = candidates.ConvertAll(each => each with { Lines = [.. each.Lines, dutiesLine] });
            candidates.AddRange(withDuties);
        }

        return candidates;
    }
}
