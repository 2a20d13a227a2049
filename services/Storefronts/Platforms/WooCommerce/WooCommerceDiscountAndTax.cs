using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>
/// Reads the discount and tax of an order's items: its goods, fees and shipping lines. A refund does not change those
/// items. It has items of its own with negative amounts, and each of those names the item that it refunds.
/// </summary>
internal sealed class WooCommerceDiscountAndTax(JsonElement order, List<JsonElement> refunds)
{
    private static readonly string[] ItemLists = ["line_items", "fee_lines", "shipping_lines"];

    private readonly ILookup<string, JsonElement> _refunded = refunds
        .SelectMany(refund => ItemLists.SelectMany(list => refund.List(list)))
        .ToLookup(RefundedItemId);

    public decimal RefundedUnits(string itemId) =>
        _refunded[itemId].Sum(item => Math.Abs(item.Number("quantity") ?? 0));

    public decimal RefundedTax()
    {
        var items = _refunded.SelectMany(group => group);
        var refunded = DiscountAndTax.TryRead(() =>
            new(Discount: 0, Tax: -items.Sum(item => item.Number("total_tax") ?? 0), TaxRate: null));
        return refunded?.Tax ?? 0;
    }

    /// <summary>The discount is the part of the price that a coupon or a refund has taken off.</summary>
    /// <param name="price">The price, before coupons, of the item's units that are not refunded.</param>
    public DiscountAndTax? Of(JsonElement item, decimal price) => DiscountAndTax.TryRead(() =>
    {
        if (item.Number("total") is not { } net || item.Number("total_tax") is not { } tax)
        {
            return null;
        }

        var refunded = _refunded[item.Text("id") ?? "none"].ToList();
        var netLeft = net + refunded.Sum(refund => refund.Number("total") ?? 0);
        var taxLeft = tax + refunded.Sum(refund => refund.Number("total_tax") ?? 0);
        return new(price - netLeft, taxLeft, DiscountAndTax.RateOf(RatesOf(item), tax, net));
    });

    public DiscountAndTax? OfShipping() => DiscountAndTax.Sum(order.List("shipping_lines").ConvertAll(line =>
        DiscountAndTax.TryRead(() => Of(line, line.Number("total") ?? 0))));

    private static string RefundedItemId(JsonElement refundItem) =>
        refundItem.List("meta_data").Find(meta => meta.Text("key") == "_refunded_item_id").Text("value") ?? "";

    /// <summary>An item lists every rate of the order, with an empty total where one does not apply.</summary>
    private List<decimal?> RatesOf(JsonElement item) =>
    [
        .. item.List("taxes")
            .Where(tax => tax.Number("total") is not (null or 0))
            .Select(tax => order.List("tax_lines").Find(line => line.Text("rate_id") == tax.Text("id")))
            .Select(taxLine => taxLine.Number("rate_percent")),
    ];
}
