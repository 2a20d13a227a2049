namespace Orderflow.Contracts;

/// <summary>
/// A request has changed something, or has exported a buyer's data. <c>Action</c> is the request's method and route.
/// <c>Subject</c> is the SKU, name or id in the request. With open access, <c>Role</c> is <c>open</c> and there is no
/// key. If the action is not about an order, <c>OrderId</c> is an id of its own.
/// </summary>
[EventType("staff.acted", IsAboutOrder = false)]
public sealed record StaffActed(
    Guid OrderId, string Action, string? Summary, string? Subject, string Role, string? KeyFingerprint) : IEvent;
