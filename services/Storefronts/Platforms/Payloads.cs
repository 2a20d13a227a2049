using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>
/// Reads a platform's JSON, in which any field may be missing, null or empty. A path joins field names with dots, as in
/// <c>customer.email</c>.
/// </summary>
public static class Payloads
{
    /// <summary>Returns an undefined element if the body is not JSON.</summary>
    public static JsonElement Parse(ReadOnlySpan<byte> body)
    {
        // A WordPress plug-in may put a byte-order mark first.
        var byteOrderMark = Encoding.UTF8.Preamble;
        try
        {
            return JsonElement.Parse(body.StartsWith(byteOrderMark) ? body[byteOrderMark.Length..] : body);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    /// <summary>Returns an undefined element if the path does not exist.</summary>
    public static JsonElement At(this JsonElement value, string path)
    {
        foreach (var name in path.Split('.', StringSplitOptions.RemoveEmptyEntries))
        {
            if (value.ValueKind != JsonValueKind.Object || !value.TryGetProperty(name, out var child))
            {
                return default;
            }

            value = child;
        }

        return value;
    }

    public static List<JsonElement> List(this JsonElement value, string path = "") =>
        value.At(path) is { ValueKind: JsonValueKind.Array } items ? [.. items.EnumerateArray()] : [];

    public static bool? Flag(this JsonElement value, string path) => value.At(path).ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => null,
    };

    /// <summary>
    /// The text is cut to the length that Orders accepts, so that a long name cannot hold up a paid order.
    /// A number is returned digit for digit, because ids can be larger than 2^53.
    /// </summary>
    public static string? Text(this JsonElement value, string path = "", int atMost = 200, bool lineBreaks = false)
    {
        var field = value.At(path);
        var text = field.ValueKind switch
        {
            JsonValueKind.String => field.GetString(),
            JsonValueKind.Number => field.GetRawText(),
            _ => null,
        };
        return Clean(text, atMost, lineBreaks);
    }

    /// <summary>Replaces control characters with spaces, trims and cuts. Returns null if nothing is left.</summary>
    public static string? Clean(string? text, int atMost = 200, bool lineBreaks = false)
    {
        bool IsAllowed(char character) => !char.IsControl(character) || (lineBreaks && character == '\n');

        var characters = (text ?? "").ReplaceLineEndings("\n").Select(each => IsAllowed(each) ? each : ' ');
        var cleaned = string.Concat(characters).Trim();
        if (cleaned is "")
        {
            return null;
        }

        if (cleaned.Length <= atMost)
        {
            return cleaned;
        }

        // The cut must not split a surrogate pair.
        var length = char.IsLowSurrogate(cleaned[atMost]) ? atMost - 1 : atMost;
        return cleaned[..length].TrimEnd();
    }

    public static decimal? Number(this JsonElement value, string path)
    {
        if (value.Text(path) is not { } text)
        {
            return null;
        }

        var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && Math.Abs(number) < Currency.Limit
            ? number
            : throw new FormatException($"{path} is not a number.");
    }

    /// <summary>A time with no offset is taken as UTC.</summary>
    public static DateTimeOffset? Time(this JsonElement value, string path)
    {
        var text = value.Text(path);
        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUniversalTime()
            : null;
    }

    /// <summary>
    /// A mail address or a locale that Orders would refuse is left out. Orderflow needs neither, because the shop
    /// mails the buyer.
    /// </summary>
    public static Customer Buyer(string? id, string? name, string? email, string? phone, string? locale) =>
        new(id, name, ValidEmailOrEmpty(email)) { Phone = phone, Locale = IsValidLocale(locale) ? locale : null };

    public static string ValidEmailOrEmpty(string? email) =>
        email is not null && new EmailAttribute().ProblemWith(email) is null ? email : "";

    public static string? FullName(string? first, string? last) => Clean($"{first} {last}");

    private static bool IsValidLocale(string? locale) =>
        locale?.Split('-') is [{ Length: 2 or 3 }, ..] and { Length: <= 4 } parts
        && parts.All(part => part.Length is > 0 and <= 8 && part.All(char.IsAsciiLetter));
}
