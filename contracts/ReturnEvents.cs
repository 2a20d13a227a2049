namespace Orderflow.Contracts;

/// <summary>The buyer is sending units back.</summary>
[EventType("order.return_requested")]
public sealed record OrderReturnRequested(
    Guid OrderId,
    int Version,
    decimal Total,
    string Currency,
    Guid ReturnId,
    IReadOnlyList<Units> Lines,
    [property: Personal] string? Reason,
    DateTimeOffset RequestedAt) : IEvent;

/// <summary>
/// The returned units have arrived. <c>RestockAt</c> is the location where they are for sale again. <c>Refund</c> is
/// what the buyer gets for them. Either may be null. <c>Credits</c> are all the order's credits.
/// </summary>
[EventType("order.return_received")]
public sealed record OrderReturnReceived(
    Guid OrderId,
    int Version,
    decimal Total,
    string Currency,
    Guid ReturnId,
    IReadOnlyList<Units> Lines,
    string? RestockAt,
    decimal? Refund,
    IReadOnlyList<Credit> Credits,
    DateTimeOffset ReceivedAt) : IEvent;

/// <summary>The return is cancelled, so the units will not come back.</summary>
[EventType("order.return_cancelled")]
public sealed record OrderReturnCancelled(
    Guid OrderId, int Version, decimal Total, string Currency, Guid ReturnId) : IEvent;
