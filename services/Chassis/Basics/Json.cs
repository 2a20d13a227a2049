using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Chassis;

/// <summary>The one JSON dialect of responses, events and stored columns.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Json
{
    public static JsonSerializerOptions Options { get; } = Configure(new(JsonSerializerDefaults.Web));

    /// <summary>How the API spells an enum's value: <c>capture_failed</c>.</summary>
    public static string Name(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    internal static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        // This JSON is never put inside HTML. Escaping markup could make an event six times as large as its order.
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        // An event may be as deep as a reader's default of 64, and is stored and served inside other values.
        options.MaxDepth = 80;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower));
        options.Converters.Add(new DecimalAsString());
        options.Converters.Add(new UtcTime());
        return options;
    }

    /// <summary>Most JSON readers would turn a number into a float, and lose pennies.</summary>
    private sealed class DecimalAsString : JsonConverter<decimal>
    {
        public override decimal Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String
                ? decimal.Parse(reader.GetString()!, CultureInfo.InvariantCulture)
                : reader.GetDecimal();

        public override void Write(Utf8JsonWriter writer, decimal value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString(CultureInfo.InvariantCulture));
    }

    private sealed class UtcTime : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(
            ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTimeOffset().ToUniversalTime();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.UtcDateTime);
    }
}
