using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Fluid.Values;
using MimeKit;

namespace Orderflow.Notifications;

/// <summary>Writes a mail, in text and in HTML, from Liquid templates. In HTML every value is escaped.</summary>
public sealed class Composer(ShopSettings shop, Templates templates, UnsubscribeLinks links)
{
    private static readonly HtmlEncoder Escape = HtmlEncoder.Create(UnicodeRanges.All);

    public async Task<MimeMessage> ComposeAsync(OrderPlaced order, Mail mail)
    {
        var unsubscribe = links.UrlFor(order.OrderId, mail.Kind);
        var values = Values(order, mail, unsubscribe);
        var local = templates.For(order.Customer.Locale);
        var body = new BodyBuilder
        {
            TextBody = await local.Text.RenderAsync(Context(values)),
            HtmlBody = await local.Html.RenderAsync(Context(values), Escape),
        };
        var sender = new MailboxAddress(shop.ShopName, shop.Sender);
        var message = new MimeMessage
        {
            From = { sender },
            To = { new MailboxAddress(order.Customer.Name ?? "", order.Customer.Email) },
            Subject = (await local.Subject.RenderAsync(Context(values))).ReplaceLineEndings(" ").Trim(),
            // The same at every attempt, so that a mailbox can drop the repeat that a crash in mid-send causes.
            MessageId = $"{order.OrderId}.{mail.Id}{(mail.Resends > 0 ? $".{mail.Resends}" : "")}@{sender.Domain}",
            Body = body.ToMessageBody(),
        };
        if (unsubscribe is not null)
        {
            // Raw, because folding would break the link with white space.
            var link = new Header(HeaderId.ListUnsubscribe, "");
            link.SetRawValue(Encoding.ASCII.GetBytes($" <{new Uri(unsubscribe).AbsoluteUri}>\r\n"));
            message.Headers.Add(link);
            message.Headers.Add(HeaderId.ListUnsubscribePost, "List-Unsubscribe=One-Click");
        }

        return message;
    }

    private static TemplateContext Context(Dictionary<string, object?> values)
    {
        var context = new TemplateContext();
        foreach (var (name, value) in values)
        {
            context.SetValue(name, FluidValue.Create(value, context.Options));
        }

        return context;
    }

    private Dictionary<string, object?> Values(OrderPlaced order, Mail mail, string? unsubscribe)
    {
        var numbers = Locales.NumbersOf(order.Customer.Locale);
        string Money(decimal amount) => $"{amount.ToString($"N{amount.Scale}", numbers)} {order.Currency}";
        // In Liquid, empty text is true.
        string? Filled(string? text) => text is "" ? null : text;
        string? Unless0(decimal amount) => amount == 0 ? null : Money(amount);

        var (name, line1, line2, city, region, postalCode, country) = order.ShipTo;
        return new()
        {
            ["kind"] = Json.Name(mail.Kind),
            ["shop"] = shop.ShopName,
            ["number"] = order.Reference ?? order.OrderId.ToString(),
            ["name"] = order.Customer.Name ?? Filled(name),
            ["locale"] = order.Customer.Locale,
            ["delivery"] = order.Delivery,
            ["address"] = new[] { name, order.ShipTo.Company, line1, line2, city, region, postalCode, country }.Select(Filled).OfType<string>().ToList(),
            ["shipping_method"] = order.ShippingMethod,
            ["note"] = order.Note,
            ["metadata"] = order.Metadata.ToDictionary(pair => pair.Key, object? (pair) => pair.Value),
            ["lines"] = order.Lines.Select(line => new Dictionary<string, object?>
            {
                ["sku"] = Filled(line.Sku),
                ["description"] = line.Description,
                ["quantity"] = line.Quantity,
                ["unit_price"] = Money(line.UnitPrice),
                ["amount"] = Money(line.Amount),
            }).ToList(),
            ["shipping"] = Unless0(order.ShippingAmount),
            ["tax"] = order.PricesIncludeTax ? null : Unless0(order.TaxAmount),
            ["included_tax"] = order.PricesIncludeTax ? Unless0(order.TaxAmount) : null,
            ["discount"] = Unless0(order.DiscountAmount),
            ["total"] = Money(order.Total),
            ["carrier"] = Filled(mail.Carrier),
            ["tracking_number"] = Filled(mail.TrackingNumber),
            ["reason"] = mail.Reason,
            ["explanation"] = mail.Kind == MailKind.Cancelled ? Explain(mail.Reason) : null,
            ["refund"] = mail.Amount is { } refund ? Money(refund) : null,
            ["unsubscribe_url"] = unsubscribe,
        };
    }

    private static string? Explain(string? reason) => reason switch
    {
        CancellationReasons.OutOfStock => "An item is out of stock.",
        CancellationReasons.UnknownSku => "An item is not in our catalogue.",
        CancellationReasons.PaymentDeclined => "Your payment was declined.",
        CancellationReasons.Requested => "The cancellation was requested.",
        CancellationReasons.TimedOut => "We could not confirm it in time.",
        _ => reason,
    };
}
