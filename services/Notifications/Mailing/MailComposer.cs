using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using MimeKit;

namespace Orderflow.Notifications;

/// <summary>Writes a mail, in text and in HTML, from Liquid templates. In HTML every value is escaped.</summary>
public sealed class MailComposer(ShopSettings shop, Templates templates, UnsubscribeLinks links)
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    public async Task<MimeMessage> ComposeAsync(OrderPlaced order, Mail mail, Statement? statement = null)
    {
        var unsubscribeUrl = links.UrlFor(order.OrderId, mail.Kind, order.Customer.Email);
        var localised = templates.For(order.Customer.Locale, mail.Kind);
        var values = new TemplateValues(shop, localised, order, mail, statement, unsubscribeUrl);
        var body = new BodyBuilder
        {
            TextBody = await localised.Text.RenderAsync(values.NewContext()),
            HtmlBody = await localised.Html.RenderAsync(values.NewContext(), Encoder),
        };
        var sender = new MailboxAddress(shop.ShopName, shop.Sender);
        var message = new MimeMessage
        {
            From = { sender },
            To = { new MailboxAddress(order.Customer.Name ?? "", order.Customer.Email) },
            Subject = (await localised.Subject.RenderAsync(values.NewContext())).ReplaceLineEndings(" ").Trim(),
            MessageId = MessageIdOf(order, mail, sender),
            Body = body.ToMessageBody(),
        };
        if (unsubscribeUrl is not null)
        {
            AddUnsubscribeHeaders(message, unsubscribeUrl);
        }

        return message;
    }

    /// <summary>Every attempt has the same id, so a mailbox can drop the duplicate that a crash may cause.</summary>
    private static string MessageIdOf(OrderPlaced order, Mail mail, MailboxAddress sender)
    {
        var resendSuffix = mail.Resends > 0 ? $".{mail.Resends}" : "";
        return $"{order.OrderId}.{mail.Id}{resendSuffix}@{sender.Domain}";
    }

    private static void AddUnsubscribeHeaders(MimeMessage message, string url)
    {
        // The value is set raw. Otherwise MimeKit folds the long line, which puts white space into the link.
        var link = new Header(HeaderId.ListUnsubscribe, "");
        link.SetRawValue(Encoding.ASCII.GetBytes($" <{new Uri(url).AbsoluteUri}>\r\n"));
        message.Headers.Add(link);
        message.Headers.Add(HeaderId.ListUnsubscribePost, "List-Unsubscribe=One-Click");
    }
}
