namespace Orderflow.Contracts;

/// <summary>
/// One of several parcels has shipped. <c>Parcel</c> counts from 1. If an order's first parcel is also its last,
/// Shipping publishes only <see cref="ShipmentDispatched"/>.
/// </summary>
[EventType("shipment.parcel_dispatched")]
public sealed record ShipmentParcelDispatched(
    Guid OrderId,
    int Parcel,
    string Carrier,
    [property: Personal] string TrackingNumber,
    IReadOnlyList<PickedUnits> Lines,
    Tally Tally) : IEvent
{
    /// <summary>The revision of the last <see cref="ShipmentChanged"/> before the dispatch, or 0.</summary>
    public int Revision { get; init; }
}

/// <summary>A parcel that had a <see cref="ShipmentParcelDispatched"/> event has been delivered.</summary>
[EventType("shipment.parcel_delivered")]
public sealed record ShipmentParcelDelivered(Guid OrderId, int Parcel) : IEvent;

/// <summary>
/// Some of the order's units have shipped. <c>Lines</c> are the units since the order's previous event of this type.
/// <c>Credits</c> are all the order's credits.
/// </summary>
[EventType("order.units_shipped")]
public sealed record OrderUnitsShipped(
    Guid OrderId,
    int Version,
    decimal Total,
    string Currency,
    IReadOnlyList<Units> Lines,
    Tally Tally,
    IReadOnlyList<Credit> Credits) : IEvent;
