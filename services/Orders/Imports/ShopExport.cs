using System.Text.Json.Nodes;

namespace Orderflow.Orders;

/// <summary>An export from a shop's platform. Its orders are paid in the shop, and the shop mails the buyers.</summary>
internal abstract class ShopExport(
    Dictionary<string, Column> ofOrder, Dictionary<string, Column> ofLine, Column total, Column subtotal, Layout layout)
    : OrderColumns(ofOrder, ofLine, total, layout with { IsExport = true, Optional = [subtotal, .. layout.Optional] })
{
    public abstract bool IsCancelled(OrderRows order);

    /// <summary>Why Orderflow must not fulfil the order. Null if it may.</summary>
    public abstract string? WhyNotOpen(OrderRows order);

    /// <summary>Why the file's lines may not be what the buyer should get. Null if there is no such doubt.</summary>
    public abstract string? Doubt(OrderRows order);

    /// <summary>Adds the fields that do not come from a single column.</summary>
    public virtual void Complete(JsonObject json, OrderRows order)
    {
        json["payment"] = new JsonObject { ["method"] = OrderPlaced.ExternalPayment };
        json["notify"] = false;
    }

    /// <summary>
    /// Finds the interpretation in which the amounts add up to the shop's total. For example, an export does not say
    /// whether its prices include tax.
    /// </summary>
    /// <param name="isInDoubt">The order will not be placed, so no remark may say which total it gets.</param>
    public (OrderRequest Request, string? Doubt) Reconcile(OrderRequest request, OrderRows order, bool isInDoubt)
    {
        if (order.Amount(Total) is not { } stated)
        {
            return (request, null);
        }

        var candidates = Interpretations(request, order)
            .SelectMany(candidate => new[] { candidate, candidate with { PricesIncludeTax = true } })
            .ToList();
        var nearest = candidates.MinBy(candidate => Math.Abs(candidate.Sum() - stated))!;
        if (stated >= 0 && Math.Abs(nearest.Sum() - stated) <= request.Leeway())
        {
            if (nearest.PricesIncludeTax == true)
            {
                order.Remark(
                    $"The prices of {order.Reference} include the tax of {nearest.TaxAmount}, so it is not added.");
            }

            return (nearest with { Total = stated }, null);
        }

        // If the lines are worth more than was paid, the file may list some twice, or list some that were removed.
        var mismatch = $"the file says {stated}, but its amounts add up to {request.Sum()}";
        if (request.Sum() > stated && !candidates.Exists(candidate => MatchesSubtotal(candidate, order)))
        {
            return (request, $"Its total does not match: {mismatch}.");
        }

        if (!isInDoubt)
        {
            order.Remark($"The total of {order.Reference} does not match: {mismatch}, which the order gets.");
        }

        return (request, null);
    }

    /// <summary>
    /// Gives the lines their own discount and tax, as far as the file has them. The order's totals do not change.
    /// </summary>
    public abstract OrderRequest Itemise(OrderRequest request, OrderRows order);

    protected static string Status(OrderRows order, Column column) =>
        Errors.Clean(order.Raw(column)).ToLowerInvariant();

    protected static bool HasAddress(JsonObject json) =>
        json["shipTo"]!["line1"] is not null || json["shipTo"]!["city"] is not null;

    /// <summary>The request as the columns have it, and whatever else they could mean.</summary>
    protected abstract IEnumerable<OrderRequest> Interpretations(OrderRequest request, OrderRows order);

    private bool MatchesSubtotal(OrderRequest request, OrderRows order)
    {
        var goodsOnly = request with { ShippingAmount = 0, TaxAmount = 0 };
        return order.Amount(subtotal) is { } stated && Math.Abs(goodsOnly.Sum() - stated) <= request.Leeway();
    }
}
