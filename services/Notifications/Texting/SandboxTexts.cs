using Microsoft.EntityFrameworkCore;

namespace Orderflow.Notifications;

public sealed record SandboxText(
    string Id,
    Guid OrderId,
    [property: Personal] string To,
    [property: Personal] string Body,
    DateTimeOffset SentAt) : Row
{
    public override object Key => Id;
}

public sealed record SandboxTextView(Guid OrderId, string To, string Body, DateTimeOffset SentAt);

/// <summary>Stores each text instead of sending it. The API shows the stored texts.</summary>
public sealed class SandboxTexts(Writer writer) : ITextProvider
{
    public static void Map(IEndpointRouteBuilder app) =>
        app.MapGet("/notifications/sandbox/texts", ListAsync)
            .WithTags("Notifications")
            .WithSummary("Read the text messages that the sandbox took");

    public async Task<TextAnswer> SendAsync(OutgoingText text, CancellationToken cancellation)
    {
        // Every attempt gets the same id. The number in it sorts an order's texts.
        var id = $"{text.OrderId}.{text.Receipts.Count + 1:D6}";
        await writer.WriteAsync(rows => StoreOnce(rows), cancellation);
        return new TextAnswer.Accepted(id);

        Outcome<SandboxText> StoreOnce(IRows rows) =>
            new(rows.Find<SandboxText>(id) ?? new SandboxText(id, text.OrderId, text.To, text.Body, rows.Now));
    }

    private static Task<Page<SandboxTextView>> ListAsync(string? orderId, Paging paging, NotificationsDb db)
    {
        var order = Query.Value<Guid>("orderId", orderId);
        var after = paging.AfterText ?? "";
        var texts = db.SandboxTexts.FromSql($"SELECT * FROM sandbox_texts WHERE id > {after}")
            .WhereGiven(order, text => text.OrderId == order)
            .OrderBy(text => text.Id);
        return paging.TakeAsync(
            texts,
            text => Paging.TextCursor(text.Id),
            text => new SandboxTextView(text.OrderId, text.To, text.Body, text.SentAt));
    }
}
