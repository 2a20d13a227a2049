namespace Orderflow.Contracts;

/// <summary>
/// The mail server accepted a mail to the buyer, or the SMS provider accepted a text message. <c>Channel</c> is
/// <c>email</c> or <c>sms</c>.
/// </summary>
[EventType("notification.sent")]
public sealed record NotificationSent(Guid OrderId, string Kind) : IEvent
{
    public string Channel { get; init; } = NotificationChannels.Email;

    /// <summary>The message's <c>id</c> in <c>GET /notifications</c>. Null in an event from version 1.0.</summary>
    public string? NotificationId { get; init; }
}

/// <summary>A mail or a text message was refused permanently. <c>Channel</c> is <c>email</c> or <c>sms</c>.</summary>
[EventType("notification.failed")]
public sealed record NotificationFailed(Guid OrderId, string Kind, [property: Personal] string Reason) : IEvent
{
    public string Channel { get; init; } = NotificationChannels.Email;

    /// <summary>The message's <c>id</c> in <c>GET /notifications</c>. Null in an event from version 1.0.</summary>
    public string? NotificationId { get; init; }
}

/// <summary>Strings rather than an enum, so that a new channel breaks no consumer.</summary>
public static class NotificationChannels
{
    public const string Email = "email";
    public const string Sms = "sms";
}
