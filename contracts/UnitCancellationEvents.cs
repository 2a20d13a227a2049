namespace Orderflow.Contracts;

/// <summary>
/// The shop has asked to cancel some units. Either all of them are cancelled, or none if one has already shipped.
/// </summary>
[EventType("order.units_cancellation_requested")]
public sealed record OrderUnitsCancellationRequested(
    Guid OrderId,
    int Version,
    decimal Total,
    string Currency,
    Guid CancellationId,
    IReadOnlyList<Units> Lines,
    [property: Personal] string? Reason) : IEvent;

/// <summary>
/// These units will never ship. If they were the order's last units and nothing has shipped, Shipping publishes
/// <see cref="ShipmentCancelled"/> instead.
/// </summary>
[EventType("shipment.units_cancelled")]
public sealed record ShipmentUnitsCancelled(
    Guid OrderId, Guid CancellationId, IReadOnlyList<Units> Lines, Tally Tally) : IEvent;

/// <summary>
/// One of the units had been handed over or cancelled before the request arrived. Nothing was cancelled.
/// </summary>
[EventType("shipment.cancellation_refused")]
public sealed record ShipmentCancellationRefused(Guid OrderId, Guid CancellationId) : IEvent;

/// <summary>
/// Some of the order's units are cancelled. <c>Lines</c> are the units since the order's previous event of this type.
/// <c>Credits</c> are all the order's credits.
/// </summary>
[EventType("order.units_cancelled")]
public sealed record OrderUnitsCancelled(
    Guid OrderId,
    int Version,
    decimal Total,
    string Currency,
    IReadOnlyList<Units> Lines,
    Tally Tally,
    IReadOnlyList<Credit> Credits) : IEvent;

/// <summary>A cancellation of units came too late, and the order keeps them.</summary>
[EventType("order.cancellation_refused")]
public sealed record OrderCancellationRefused(
    Guid OrderId, int Version, decimal Total, string Currency, Guid CancellationId) : IEvent;
