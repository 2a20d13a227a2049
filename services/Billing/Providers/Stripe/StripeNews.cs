using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Orderflow.Billing;

/// <summary>
/// One of Stripe's events. They come twice, out of order and in any API version, so all that is read is which
/// PaymentIntent has changed. Its state is then asked for.
/// </summary>
public sealed record StripeNews(string Id, string? PaymentIntent, Guid? TaggedOrder)
{
    public static StripeNews Read(JsonElement news)
    {
        var subject = Part(Part(news, "data"), "object");
        var isIntent = Text(subject, "object") == "payment_intent";
        return new(
            Text(news, "id") ?? "",
            Text(subject, isIntent ? "id" : "payment_intent"),
            isIntent && Guid.TryParse(Text(Part(subject, "metadata"), StripeProvider.OrderTag), out var order) ? order : null);
    }

    /// <summary>A payment that no order has claimed or tagged is the shop's other business.</summary>
    public Outcome Heed(IRows rows) => PaymentIntent is not null && (rows.Find<ChargeClaim>(PaymentIntent)?.OrderId ?? TaggedOrder) is { } order
        ? new() { Intents = [new CheckPayment(order, new(ProviderName.Stripe, PaymentIntent))] }
        : Outcome.Nothing;

    private static JsonElement Part(JsonElement parent, string name) => parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var part) ? part : default;

    private static string? Text(JsonElement parent, string name) => Part(parent, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    /// <summary>As raw JSON, because an event keeps the API version of its account, which the SDK may not read.</summary>
    public static async IAsyncEnumerable<List<StripeNews>> ListAsync(Stripe.StripeClient client, DateTimeOffset since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var after = ""; after is not null;)
        {
            var path = $"/v1/events?limit=100&created[gte]={since.ToUnixTimeSeconds()}{after}";
            var page = JsonElement.Parse((await StripeErrors.GuardAsync(() => client.RawRequestAsync(HttpMethod.Get, path, cancellationToken: cancellation))).Content);
            List<StripeNews> news = [.. page.GetProperty("data").EnumerateArray().Select(Read)];
            after = page.GetProperty("has_more").GetBoolean() ? $"&starting_after={Uri.EscapeDataString(news[^1].Id)}" : null;
            yield return news;
        }
    }
}
