namespace Orderflow.Orders;

/// <summary>An order as the API shows it. <c>Change</c> is the last that was asked for.</summary>
public sealed record OrderView(
    Guid Id,
    string? Reference,
    OrderStatus Status,
    string? CancellationReason,
    Customer Customer,
    Address ShipTo,
    string Currency,
    IReadOnlyList<OrderLine> Lines,
    decimal ShippingAmount,
    decimal TaxAmount,
    decimal DiscountAmount,
    decimal Total,
    int Version,
    DateTimeOffset PlacedAt,
    string? TraceId,
    string? TraceUrl,
    string Delivery,
    string? ShippingMethod,
    string? Note,
    IReadOnlyDictionary<string, string> Metadata,
    bool PricesIncludeTax,
    DateTimeOffset OrderedAt,
    bool Notify,
    OrderChange? Change)
{
    public static OrderView Of(Order order, TraceLinks traces)
    {
        var (content, (customer, shipTo, note)) = (order.Content, order.Details);
        return new(
            order.OrderId, order.Reference, order.Status, order.CancellationReason, customer, shipTo, content.Currency, content.Lines,
            content.ShippingAmount, content.TaxAmount, content.DiscountAmount, content.Total, order.Version, order.PlacedAt, order.TraceId, traces.UrlOf(order.TraceId),
            content.Delivery, content.ShippingMethod, note, content.Metadata, content.PricesIncludeTax, order.OrderedAt, content.Notify,
            order.Changes is [.., var last] ? last : null);
    }
}
