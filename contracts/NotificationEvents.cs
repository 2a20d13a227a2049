namespace Orderflow.Contracts;

/// <summary>The mail server accepted a mail to the buyer.</summary>
[EventType("notification.sent")]
public sealed record NotificationSent(Guid OrderId, string Kind) : IEvent;

/// <summary>The mail server refused a mail for good.</summary>
[EventType("notification.failed")]
public sealed record NotificationFailed(Guid OrderId, string Kind, string Reason) : IEvent;
