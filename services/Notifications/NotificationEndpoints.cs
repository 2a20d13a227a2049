using System.Globalization;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Notifications;

public sealed record NotificationView(Guid OrderId, MailKind Kind, MailStatus Status, string? Error, string Id)
{
    public static NotificationView Of(Guid orderId, Mail mail) => new(orderId, mail.Kind, mail.Status, mail.Error, mail.IdWithin(orderId));
}

public static class NotificationEndpoints
{
    public static void MapNotifications(this IEndpointRouteBuilder app)
    {
        var notifications = app.MapGroup("/notifications").WithTags("Notifications");
        notifications.MapGet("/", ListAsync).WithSummary("List the mails to buyers");
        notifications.MapPost("/{id}/resend", ResendAsync).WithSummary("Send a mail again");
    }

    private static async Task<Accepted<NotificationView>> ResendAsync(string id, Idempotency idempotency, Writer writer)
    {
        var unknown = Refusal.NotFound("There is no mail with this id. /notifications?orderId= lists an order's.");
        var (orderId, mailId) = id.Split('.', 2) is [var order, var rest] && Guid.TryParse(order, out var parsed) ? (parsed, rest) : throw new RefusalException(unknown);
        Mail? MailIn(Correspondence? mails) => mails?.Mails.FirstOrDefault(mail => mail.Id == mailId);

        var after = await writer.CommandAsync(rows => idempotency.Once<Correspondence>(rows, Idempotency.Fingerprint(id), () =>
            rows.Find<Correspondence>(orderId) is { } mails && MailIn(mails) is { } mail ? mails.Resend(mail, rows) : unknown));
        return TypedResults.Accepted($"/notifications?orderId={orderId}", NotificationView.Of(orderId, MailIn(after)!));
    }

    private static async Task<Page<NotificationView>> ListAsync(string? orderId, Paging paging, NotificationsDb db)
    {
        var order = Query.Value<Guid>("orderId", orderId);

        // A row holds all of an order's mails, so a cursor is the order and a place among them.
        var cursor = paging.After?.Split('.', 2);
        var (afterOrder, afterPlace) = (Query.Value<Guid>("after", cursor?[0]), Query.Value<int>("after", cursor?.ElementAtOrDefault(1)));
        var rows = await db.Correspondence
            .WhereGiven(order, row => row.OrderId == order)
            .WhereGiven(afterOrder, row => row.OrderId >= afterOrder)
            .OrderBy(row => row.OrderId).Take(paging.Limit + 2)
            .Select(row => new { row.OrderId, row.Mails }).ToListAsync();

        var mails = rows.SelectMany(row => row.Mails.Select((mail, place) => (row.OrderId, Place: place, Mail: mail)))
            .Where(item => item.OrderId != afterOrder || item.Place > afterPlace).ToList();
        return paging.Cut(
            mails,
            item => string.Create(CultureInfo.InvariantCulture, $"{item.OrderId}.{item.Place}"),
            item => NotificationView.Of(item.OrderId, item.Mail));
    }
}
