using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Notifications;

public sealed record NotificationView(Guid OrderId, MailKind Kind, MailStatus Status, string? Error);

public static class NotificationEndpoints
{
    public static void MapNotifications(this IEndpointRouteBuilder app) =>
        app.MapGet("/notifications", ListAsync).WithTags("Notifications").WithSummary("List the mails to buyers");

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
            item => new NotificationView(item.OrderId, item.Mail.Kind, item.Mail.Status, item.Mail.Error));
    }
}
