namespace Orderflow.Notifications;

/// <summary>A mail or a text message in the API. <c>Etag</c> changes each time that staff send it again.</summary>
public sealed record NotificationView(
    Guid OrderId, MailKind Kind, MailStatus Status, string? Error, string Id, string Channel, string Etag)
{
    public static NotificationView Of(Guid orderId, Mail mail)
    {
        var id = mail.PublicId(orderId);
        return new(orderId, mail.Kind, mail.Status, mail.Error, id, NotificationChannels.Email, ETags.Of(mail.Resends));
    }

    public static NotificationView Of(Guid orderId, TextMessage text, IEnumerable<Mail> mails)
    {
        var kind = mails.First(mail => mail.Id == text.Id).Kind;
        var id = text.PublicId(orderId);
        return new(orderId, kind, text.Status, text.Error, id, NotificationChannels.Sms, ETags.Of(text.Resends));
    }
}
