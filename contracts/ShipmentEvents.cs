namespace Orderflow.Contracts;

/// <summary>A shipment exists, on hold until the order is confirmed.</summary>
[EventType("shipment.planned")]
public sealed record ShipmentPlanned(Guid OrderId) : IEvent;

/// <summary>The carrier has the parcel.</summary>
[EventType("shipment.dispatched")]
public sealed record ShipmentDispatched(Guid OrderId, string Carrier, string TrackingNumber) : IEvent;

/// <summary>The buyer has the parcel. It repeats the tracking details because it may overtake the dispatch.</summary>
[EventType("shipment.delivered")]
public sealed record ShipmentDelivered(Guid OrderId, string Carrier, string TrackingNumber) : IEvent;

/// <summary>The parcel will never leave.</summary>
[EventType("shipment.cancelled")]
public sealed record ShipmentCancelled(Guid OrderId) : IEvent;
