using System.Diagnostics.CodeAnalysis;
using static Orderflow.Orders.OrderStatus;

namespace Orderflow.Orders;

public enum OrderStatus { Placed, Confirmed, Cancelling, Shipped, Delivered, Cancelled }

/// <summary>The subject. It turns the observers' facts into decisions, and only ever moves forward.</summary>
public sealed record Order : OrderRow
{
    public required OrderContent Content { get; init; }
    public required string? Reference { get; init; }

    /// <summary>The buyer's address in lower case, to search by.</summary>
    public required string Email { get; init; }

    public required DateTimeOffset PlacedAt { get; init; }
    public required string? TraceId { get; init; }
    public OrderStatus Status { get; init; }
    public string? CancellationReason { get; init; }
    public int Version { get; init; } = 1;
    public bool IsReserved { get; init; }
    public bool IsAuthorized { get; init; }

    public static Outcome<Order> Hear([NotNull] Order? order, IEvent fact) => (Known(order, fact).Status, fact) switch
    {
        (Placed, StockReserved) => (order with { IsReserved = true }).ConfirmIfReady(),
        (Placed, PaymentAuthorized) => (order with { IsAuthorized = true }).ConfirmIfReady(),
        (Placed, StockRejected rejected) => order.Cancel(rejected.Reason),
        (Placed, PaymentDeclined) => order.Cancel(CancellationReasons.PaymentDeclined),

        (Cancelling, ShipmentCancelled) => order.Cancel(CancellationReasons.Requested),
        (Confirmed or Cancelling, ShipmentDispatched parcel) => order.Ship(parcel.Carrier, parcel.TrackingNumber),
        (Confirmed or Cancelling, ShipmentDelivered parcel) => order.Ship(parcel.Carrier, parcel.TrackingNumber).Then(Deliver),
        (Shipped, ShipmentDelivered) => Deliver(order),

        _ => Outcome.Unchanged(order),
    };

    public static Outcome<Order> RequestCancellation(Order order) => order.Status switch
    {
        Placed => order.Cancel(CancellationReasons.Requested),
        // Only Shipping knows whether the parcel has left, so it has the last word.
        Confirmed => order.Become(Cancelling, next => new OrderCancellationRequested(next.OrderId, next.Version, next.Content.Total, next.Content.Currency)),
        Shipped or Delivered => Refusal.Conflict("The order has shipped, so it cannot be cancelled."),
        _ => Outcome.Unchanged(order),
    };

    public static Outcome<Order> Expire(Order order, DateTimeOffset now, TimeSpan deadline) =>
        order.Status == Placed && order.PlacedAt + deadline <= now ? order.Cancel(CancellationReasons.TimedOut) : Outcome.Unchanged(order);

    /// <summary>The order as it was first answered.</summary>
    public Order AsPlaced() => this with { Status = Placed, Version = 1, CancellationReason = null };

    // Only a database restored from an older backup can lack the order. That needs a person, so the fact is parked.
    private static Order Known([NotNull] Order? order, IEvent fact) => order ?? throw new InvalidOperationException($"There is no order {fact.OrderId}.");

    private static Outcome<Order> Deliver(Order order) =>
        order.Become(Delivered, next => new OrderDelivered(next.OrderId, next.Version, next.Content.Total, next.Content.Currency));

    private Outcome<Order> ConfirmIfReady() => IsReserved && IsAuthorized
        ? Become(Confirmed, next => new OrderConfirmed(OrderId, next.Version, Content.Total, Content.Currency))
        : new(this);

    private Outcome<Order> Ship(string carrier, string trackingNumber) =>
        Become(Shipped, next => new OrderShipped(OrderId, next.Version, Content.Total, Content.Currency, carrier, trackingNumber));

    private Outcome<Order> Cancel(string reason) => (this with { CancellationReason = reason })
        .Become(Cancelled, next => new OrderCancelled(OrderId, next.Version, Content.Total, Content.Currency, reason));

    private Outcome<Order> Become(OrderStatus status, Func<Order, IEvent> announce)
    {
        var next = this with { Status = status, Version = Version + 1 };
        return new(next, announce(next));
    }
}

/// <summary>What was ordered. It never changes, and it holds no payment token.</summary>
public sealed record OrderContent(
    Customer Customer,
    Address ShipTo,
    string Currency,
    IReadOnlyList<OrderLine> Lines,
    decimal ShippingAmount,
    decimal TaxAmount,
    decimal DiscountAmount,
    decimal Total);
