using System.Globalization;
using System.Text.Json;

namespace Orderflow.Shipping;

/// <summary>Reads what EasyPost sends. Nearly any field may be null or absent, and some change their type.</summary>
public static class EasyPostAnswers
{
    /// <summary>What is no JSON, such as a proxy's error page, has no fields.</summary>
    public static JsonElement Parse(byte[] body)
    {
        try
        {
            return JsonElement.Parse(body);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    public static Offer Offer(JsonElement shipment) => new(
        Required(shipment, "id"),
        [.. Items(shipment, "rates").Select(Rate)],
        [.. Items(shipment, "messages").Select(message => Errors.Clean($"{Text(message, "carrier")}: {Words(Part(message, "message"))}")).Distinct()],
        Part(shipment, "postage_label") is { ValueKind: JsonValueKind.Object } label
            ? new(Rate(Part(shipment, "selected_rate")), Required(shipment, "tracking_code"), Link(label, "label_url"), Tracking(Part(shipment, "tracker")))
            : null);

    internal static JsonElement Part(JsonElement parent, string name) => parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var part) ? part : default;

    internal static string? Text(JsonElement parent, string name) => Part(parent, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    internal static JsonElement[] Items(JsonElement parent, string name) => Part(parent, name) is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray()] : [];

    /// <summary>A message is text, a list, or an object that may name a field.</summary>
    internal static string Words(JsonElement message) => message.ValueKind switch
    {
        JsonValueKind.String => message.GetString()!,
        JsonValueKind.Array => string.Join("; ", message.EnumerateArray().Select(Words)),
        JsonValueKind.Object when Text(message, "field") is { } field => $"{field}: {Words(Part(message, "message"))}",
        JsonValueKind.Object => string.Join("; ", message.EnumerateObject().Select(part => Words(part.Value))),
        _ => "",
    };

    private static Rate Rate(JsonElement rate) => new(
        Required(rate, "id"), Required(rate, "carrier"), Required(rate, "service"), decimal.Parse(Required(rate, "rate"), CultureInfo.InvariantCulture), Required(rate, "currency"),
        Part(rate, "delivery_days") is { ValueKind: JsonValueKind.Number } days && days.TryGetInt32(out var whole) ? whole : null);

    /// <summary>A parcel that was turned back is "delivered" once its sender has it, and only its earlier steps tell.</summary>
    private static Tracking? Tracking(JsonElement tracker) => Text(tracker, "id") is { } id
        ? new(id, Items(tracker, "tracking_details").Any(step => Text(step, "status") == "return_to_sender") ? "return_to_sender" : Text(tracker, "status") ?? "unknown", Link(tracker, "public_url"))
        : null;

    /// <summary>Staff click on it.</summary>
    private static string? Link(JsonElement parent, string name) => Uri.TryCreate(Text(parent, name), UriKind.Absolute, out var url) && url.Scheme is "https" or "http" ? url.AbsoluteUri : null;

    private static string Required(JsonElement parent, string name) => Text(parent, name) is { Length: > 0 } text ? text : throw new IOException($"EasyPost's answer has no {name}.");
}
