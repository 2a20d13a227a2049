using MimeKit;

namespace Orderflow.Notifications;

/// <summary>Mails an alert to the current staff address. It handles errors as <see cref="MailSender"/> does.</summary>
public sealed class StockAlertSender(ShopSettings shop, SmtpConnections smtp) : IPerformer<SendStockAlert>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(SendStockAlert intent, CancellationToken cancellation)
    {
        if (shop.StaffEmail is not { } staff)
        {
            return rows => StockAlert.Finish(intent.Low, MailStatus.Suppressed, rows);
        }

        try
        {
            using var message = Compose(intent.Low, staff);
            await smtp.SendAsync(message, cancellation);
            return rows => StockAlert.Finish(intent.Low, MailStatus.Sent, rows);
        }
        catch (Exception error) when (SmtpErrors.IsPermanent(error))
        {
            return rows => StockAlert.Finish(intent.Low, MailStatus.Failed, rows, Errors.Clean(error.Message));
        }
    }

    private MimeMessage Compose(StockLow low, string staff)
    {
        var sender = new MailboxAddress(shop.ShopName, shop.Sender);
        var description = string.IsNullOrEmpty(low.Description) ? "" : $" ({low.Description})";
        return new()
        {
            From = { sender },
            To = { new MailboxAddress("", staff) },
            Subject = $"Low stock: {low.Sku}".ReplaceLineEndings(" "),
            MessageId = $"{low.OrderId}.stock-low@{sender.Domain}",
            Body = new TextPart("plain")
            {
                Text = $"""
                    {low.Sku}{description} is low in stock.

                    Available: {low.Available}
                    Alert level: {low.LowStockAt}

                    There will be no further alert for it until it has been above that level.

                    """,
            },
        };
    }
}
