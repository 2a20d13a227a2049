using Fluid;

namespace Orderflow.Notifications;

/// <summary><see cref="OutgoingText"/> explains <c>Since</c> and <c>Receipts</c>.</summary>
public sealed record SendText(
    Guid OrderId, OrderPlaced Order, Mail Mail, DateTimeOffset Since, IReadOnlyList<string> Receipts) : Intent(OrderId)
{
    public int Resends { get; init; }

    /// <summary>How many earlier attempts got no clear answer.</summary>
    public int Doubts { get; init; }

    /// <summary>Null in an intent that was stored before version 1.2.</summary>
    public Statement? Statement { get; init; }

    // A request whose answer was lost may still be running. Its text would not be in the provider's list yet.
    protected override TimeSpan Delay => Doubts > 0 ? TimeSpan.FromMinutes(1) : TimeSpan.Zero;
}

/// <summary>Renders a text from its Liquid template, and sends it through the provider.</summary>
public sealed class TextSender(ShopSettings shop, Templates templates, ITextProvider provider, ILogger<TextSender> log)
    : IPerformer<SendText>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(SendText intent, CancellationToken cancellation)
    {
        var answer = await SendAsync(intent, cancellation);
        if (answer is TextAnswer.Unknown unknown)
        {
            log.LogWarning(
                "A text may or may not have been sent, and will be looked for before any further try: {Reason}",
                unknown.Reason);
        }

        return intent.Answer<Correspondence>((mails, rows) => Texting.Answered(mails, intent, answer, rows));
    }

    private async Task<TextAnswer> SendAsync(SendText intent, CancellationToken cancellation)
    {
        var order = intent.Order;
        if (order.Customer.Phone is not { } phone)
        {
            return new TextAnswer.NothingToSend();
        }

        var body = await RenderAsync(intent);
        if (body is "")
        {
            return new TextAnswer.NothingToSend();
        }

        var (number, problem) = Phones.Parse(phone, order.ShipTo.Country);
        if (number is null)
        {
            return new TextAnswer.Refused(problem!);
        }

        var text = new OutgoingText(order.OrderId, number, body, intent.Since, intent.Receipts);
        return await provider.SendAsync(text, cancellation);
    }

    private async Task<string> RenderAsync(SendText intent)
    {
        var order = intent.Order;
        var localised = templates.For(order.Customer.Locale, intent.Mail.Kind);
        var values = new TemplateValues(shop, localised, order, intent.Mail, intent.Statement, unsubscribe: null);
        var body = await localised.Sms.RenderAsync(values.NewContext());
        return body.Trim();
    }
}
