using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Chassis;

/// <summary>
/// Writes a JSON object's text as it is. Quoting it would take buffers of twelve times its size, which each thread
/// then keeps. Quoted text is read too.
/// </summary>
internal sealed class EmbeddedJson : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var value = JsonDocument.ParseValue(ref reader);
        return value.RootElement.ValueKind == JsonValueKind.String ? value.RootElement.GetString()! : value.RootElement.GetRawText();
    }

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteRawValue(value, skipInputValidation: true);
}
