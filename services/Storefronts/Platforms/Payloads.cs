using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>Reads a platform's JSON, in which any field may be missing, null or empty. A path has points between its names.</summary>
public static class Payloads
{
    /// <summary>Undefined if it is no JSON. A WordPress plug-in may put a byte-order mark first.</summary>
    public static JsonElement Parse(ReadOnlySpan<byte> body)
    {
        try
        {
            return JsonElement.Parse(body.StartsWith(Encoding.UTF8.Preamble) ? body[Encoding.UTF8.Preamble.Length..] : body);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    public static JsonElement At(this JsonElement value, string path) =>
        path.Split('.', StringSplitOptions.RemoveEmptyEntries).Aggregate(value, (parent, name) => parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var child) ? child : default);

    public static List<JsonElement> List(this JsonElement value, string path = "") => value.At(path) is { ValueKind: JsonValueKind.Array } items ? [.. items.EnumerateArray()] : [];

    public static bool? Flag(this JsonElement value, string path) => value.At(path).ValueKind switch { JsonValueKind.True => true, JsonValueKind.False => false, _ => null };

    /// <summary>Cut to what Orders takes, so that a long name holds up no paid order. A number is given digit for digit: ids pass 2^53.</summary>
    public static string? Text(this JsonElement value, string path = "", int atMost = 200, bool lineBreaks = false) => Fit(
        value.At(path) switch { { ValueKind: JsonValueKind.String } text => text.GetString(), { ValueKind: JsonValueKind.Number } number => number.GetRawText(), _ => null }, atMost, lineBreaks);

    public static string? Fit(string? text, int atMost = 200, bool lineBreaks = false)
    {
        var plain = string.Concat((text ?? "").ReplaceLineEndings("\n").Select(character => char.IsControl(character) && !(lineBreaks && character == '\n') ? ' ' : character)).Trim();
        return plain is "" ? null : plain.Length <= atMost ? plain : plain[..(char.IsLowSurrogate(plain[atMost]) ? atMost - 1 : atMost)].TrimEnd();
    }

    public static decimal? Number(this JsonElement value, string path) => value.Text(path) is not { } text ? null
        : decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && Math.Abs(number) < Currency.Limit ? number
        : throw new FormatException($"{path} is not a number.");

    /// <summary>One with no offset is UTC.</summary>
    public static DateTimeOffset? Time(this JsonElement value, string path) =>
        DateTimeOffset.TryParse(value.Text(path), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time.ToUniversalTime() : null;

    /// <summary>The shop mails the buyer, so an address or a locale that Orders would refuse is left out.</summary>
    public static Customer Buyer(string? id, string? name, string? email, string? phone, string? locale) =>
        new(id, name, email is not null && new EmailAttribute().ProblemWith(email) is null ? email : "")
        {
            Phone = phone,
            Locale = locale?.Split('-') is [{ Length: 2 or 3 }, ..] and { Length: <= 4 } parts && parts.All(part => part.Length is > 0 and <= 8 && part.All(char.IsAsciiLetter)) ? locale : null,
        };

    public static string? FullName(string? first, string? last) => Fit($"{first} {last}");
}
