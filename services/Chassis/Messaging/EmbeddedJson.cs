using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Chassis;

/// <summary>
/// Writes a string that holds a JSON object as that object, without quotes. To quote the text would need buffers of
/// twelve times its size, and each thread would keep those. The converter reads both the quoted and the unquoted form.
/// </summary>
internal sealed class EmbeddedJson : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        using var document = JsonDocument.ParseValue(ref reader);
        var value = document.RootElement;
        return value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();
    }

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteRawValue(value, skipInputValidation: true);
}
