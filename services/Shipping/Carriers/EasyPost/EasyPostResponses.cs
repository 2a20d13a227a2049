using System.Globalization;
using System.Text.Json;

namespace Orderflow.Shipping;

/// <summary>Reads what EasyPost sends. Nearly any field may be null or absent, and some change their type.</summary>
public static class EasyPostResponses
{
    /// <summary>A body that is not JSON, such as a proxy's error page, gives an element with no fields.</summary>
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

    public static Offer ReadOffer(JsonElement shipment) => new(
        Id: RequiredText(shipment, "id"),
        Rates: [.. Items(shipment, "rates").Select(ReadRate)],
        Messages: [.. Items(shipment, "messages").Select(ReadCarrierMessage).Distinct()],
        Postage: ReadPostage(shipment));

    internal static JsonElement Field(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var value) ? value : default;

    internal static string? Text(JsonElement parent, string name) =>
        Field(parent, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    /// <summary>Turns a message into text. EasyPost sends text, a list, or an object that may name a field.</summary>
    internal static string Flatten(JsonElement message) => message.ValueKind switch
    {
        JsonValueKind.String => message.GetString()!,
        JsonValueKind.Array => string.Join("; ", message.EnumerateArray().Select(Flatten)),
        JsonValueKind.Object when Text(message, "field") is { } field =>
            $"{field}: {Flatten(Field(message, "message"))}",
        JsonValueKind.Object => string.Join("; ", message.EnumerateObject().Select(part => Flatten(part.Value))),
        _ => "",
    };

    private static string ReadCarrierMessage(JsonElement message) =>
        Errors.Clean($"{Text(message, "carrier")}: {Flatten(Field(message, "message"))}");

    private static Postage? ReadPostage(JsonElement shipment)
    {
        var label = Field(shipment, "postage_label");
        if (label.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        return new(
            ReadRate(Field(shipment, "selected_rate")),
            TrackingNumber: RequiredText(shipment, "tracking_code"),
            LabelUrl: WebLink(label, "label_url"),
            ReadTracking(Field(shipment, "tracker")));
    }

    private static Rate ReadRate(JsonElement rate) => new(
        Id: RequiredText(rate, "id"),
        Carrier: RequiredText(rate, "carrier"),
        Service: RequiredText(rate, "service"),
        Amount: decimal.Parse(RequiredText(rate, "rate"), CultureInfo.InvariantCulture),
        Currency: RequiredText(rate, "currency"),
        DeliveryDays: WholeNumber(rate, "delivery_days"));

    private static Tracking? ReadTracking(JsonElement tracker)
    {
        if (Text(tracker, "id") is not { } id)
        {
            return null;
        }

        // A returned parcel is "delivered" once its sender has it. Only its earlier steps show that it went back.
        var isReturned = Items(tracker, "tracking_details").Any(step => Text(step, "status") == "return_to_sender");
        var status = isReturned ? "return_to_sender" : Text(tracker, "status");
        return new(id, status ?? "unknown", WebLink(tracker, "public_url"));
    }

    private static JsonElement[] Items(JsonElement parent, string name) =>
        Field(parent, name) is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray()] : [];

    private static int? WholeNumber(JsonElement parent, string name)
    {
        var value = Field(parent, name);
        return value.ValueKind == JsonValueKind.Number && value.TryGetInt32(out var number) ? number : null;
    }

    /// <summary>Staff click on these links, so only a web address is accepted.</summary>
    private static string? WebLink(JsonElement parent, string name) =>
        Uri.TryCreate(Text(parent, name), UriKind.Absolute, out var url) && url.Scheme is "https" or "http"
            ? url.AbsoluteUri
            : null;

    private static string RequiredText(JsonElement parent, string name) =>
        Text(parent, name) is { Length: > 0 } text ? text : throw new IOException($"EasyPost's answer has no {name}.");
}
