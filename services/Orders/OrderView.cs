namespace Orderflow.Orders;

/// <summary>An order as the API shows it.</summary>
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
    string? TraceUrl)
{
    public static OrderView Of(Order order, TraceLinks traces)
    {
        var (customer, shipTo, currency, lines, shipping, tax, discount, total) = order.Content;
        return new(
            order.OrderId, order.Reference, order.Status, order.CancellationReason, customer, shipTo, currency, lines,
            shipping, tax, discount, total, order.Version, order.PlacedAt, order.TraceId, traces.UrlOf(order.TraceId));
    }
}
