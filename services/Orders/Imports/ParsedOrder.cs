namespace Orderflow.Orders;

/// <summary>An order as a file has it.</summary>
/// <param name="Row">The number of its first row.</param>
/// <param name="Doubt">Why its lines may be wrong. Such an order is not placed, but may already exist.</param>
public sealed record ParsedOrder(int Row, NewOrder Order, OrderFingerprint Fingerprint, string? Doubt = null)
{
    /// <summary>Every order in a file has a reference.</summary>
    public string Reference => Order.Reference!;

    /// <summary>
    /// Set if the file names the recipient as the buyer too. Our export does so for an order that came with no buyer's
    /// name, and this is the fingerprint that such an order is stored with.
    /// </summary>
    public OrderFingerprint? FingerprintWithoutBuyerName { get; init; }
}

/// <summary>
/// An order that the shop has cancelled. Another shop's order may have the same number, so this also has Shopify's id
/// and the order's items.
/// </summary>
public sealed record ShopCancellation(int Row, string Reference, string? ShopifyId, string[] Items)
{
    public bool IsOf(Order order)
    {
        if (ShopifyId is not null && order.Content.Metadata.TryGetValue(ShopifyExport.IdName, out var id))
        {
            return id == ShopifyId;
        }

        return order.Content.Lines.All(line => Items.Contains(line.Sku is "" ? line.Description : line.Sku));
    }
}
