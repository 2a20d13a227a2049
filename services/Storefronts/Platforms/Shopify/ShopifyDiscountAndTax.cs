using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>
/// Reads the discount and tax of a line or a shipping line. A webhook and the GraphQL API give the same values under
/// different field names, and each instance holds one set of those names.
/// </summary>
internal sealed record ShopifyDiscountAndTax(
    string Price, string Discounts, string DiscountAmount, string Taxes, string TaxAmount)
{
    public static ShopifyDiscountAndTax InWebhook { get; } =
        new("price", "discount_allocations", "amount", "tax_lines", "price");

    public static ShopifyDiscountAndTax InQueriedLine { get; } = new(
        "originalUnitPriceSet.shopMoney.amount",
        "discountAllocations",
        "allocatedAmountSet.shopMoney.amount",
        "taxLines",
        "priceSet.shopMoney.amount");

    public static ShopifyDiscountAndTax InQueriedShipping { get; } =
        InQueriedLine with { Price = "originalPriceSet.shopMoney.amount" };

    /// <summary>
    /// Shopify's amounts still include the units that were removed or refunded, so only the share of the current units
    /// is returned.
    /// </summary>
    public DiscountAndTax? OfLine(JsonElement item, decimal current, bool includesTax) => DiscountAndTax.TryRead(() =>
        item.Number("quantity") is { } ordered ? Read(item, ordered, includesTax)?.ShareOf(current, ordered) : null);

    public DiscountAndTax? OfShipping(List<JsonElement> lines, bool includesTax)
    {
        var ofEachLine = lines.ConvertAll(line => DiscountAndTax.TryRead(() => Read(line, quantity: 1, includesTax)));
        return DiscountAndTax.Sum(ofEachLine);
    }

    private DiscountAndTax? Read(JsonElement part, decimal quantity, bool includesTax)
    {
        if (part.At(Taxes).ValueKind != JsonValueKind.Array && part.At(Discounts).ValueKind != JsonValueKind.Array)
        {
            return null;
        }

        // A line's total_discount can be zero although it has allocations.
        var discount = part.List(Discounts).Sum(allocation => allocation.Number(DiscountAmount) ?? 0);

        // A buyer who is exempt from tax has tax lines with a rate and no amount.
        var charged = part.List(Taxes).FindAll(line => line.Number(TaxAmount) is not (null or 0));
        var tax = charged.Sum(line => line.Number(TaxAmount) ?? 0);
        var rates = charged
            .DistinctBy(line => (line.Text("title"), line.Number("rate")))
            .Select(line => line.Number("rate") * 100);
        var net = (quantity * (part.Number(Price) ?? 0)) - discount - (includesTax ? tax : 0);
        return new(discount, tax, DiscountAndTax.RateOf([.. rates], tax, net));
    }
}
