namespace Orderflow.Contracts;

/// <summary>The shop placed an order. <c>PaymentMethod</c> is null for a free order and in history.</summary>
[EventType("order.placed")]
public sealed record OrderPlaced(
    Guid OrderId,
    int Version,
    decimal Total,
    string Currency,
    string? Reference,
    Customer Customer,
    Address ShipTo,
    IReadOnlyList<OrderLine> Lines,
    decimal ShippingAmount,
    decimal TaxAmount,
    decimal DiscountAmount,
    string? PaymentMethod,
    DateTimeOffset PlacedAt) : IEvent
{
    /// <summary>The payment method of an order whose money was collected elsewhere.</summary>
    public const string ExternalPayment = "external";
}

/// <summary>The stock is reserved and the payment authorised.</summary>
[EventType("order.confirmed")]
public sealed record OrderConfirmed(Guid OrderId, int Version, decimal Total, string Currency) : IEvent;

/// <summary>The shop wants a confirmed order stopped. It ends cancelled, or shipped if the parcel has left.</summary>
[EventType("order.cancellation_requested")]
public sealed record OrderCancellationRequested(Guid OrderId, int Version, decimal Total, string Currency) : IEvent;

/// <summary>The order will never ship. <c>Reason</c> is one of <see cref="CancellationReasons"/>.</summary>
[EventType("order.cancelled")]
public sealed record OrderCancelled(Guid OrderId, int Version, decimal Total, string Currency, string Reason) : IEvent;

/// <summary>The parcel has left, and the order can never be cancelled.</summary>
[EventType("order.shipped")]
public sealed record OrderShipped(
    Guid OrderId, int Version, decimal Total, string Currency, string Carrier, string TrackingNumber) : IEvent;

/// <summary>The parcel has arrived.</summary>
[EventType("order.delivered")]
public sealed record OrderDelivered(Guid OrderId, int Version, decimal Total, string Currency) : IEvent;
