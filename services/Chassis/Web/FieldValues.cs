using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>A value of a request, or what is wrong with it. Both are null if the value is blank.</summary>
internal readonly record struct FieldValue(object? Value, string? Problem)
{
    public static FieldValue Valid(object? value) => new(value, Problem: null);

    public static FieldValue Invalid(string problem) => new(Value: null, problem);
}

/// <summary>Reads one simple value of a request: a text, a number, a flag, an enum value, an id or a time.</summary>
internal static partial class FieldValues
{
    /// <summary>Stands in for a field name that is not valid Unicode.</summary>
    public const string UnreadableName = "\uFFFD";

    private const int MaxQuotedNameLength = 100;
    private const int MaxDecimalDigits = 28;

    private static readonly FieldValue NotAFlag = FieldValue.Invalid("Must be true or false.");

    public static FieldValue Read(Type type, JsonElement json, TextAttribute? textRules = null)
    {
        if (type == typeof(bool))
        {
            var isFlag = json.ValueKind is JsonValueKind.True or JsonValueKind.False;
            return isFlag ? FieldValue.Valid(json.GetBoolean()) : NotAFlag;
        }

        if (json.ValueKind is not (JsonValueKind.String or JsonValueKind.Number))
        {
            var wantsText = type == typeof(string) || type == typeof(DateTimeOffset) || type.IsEnum;
            return FieldValue.Invalid(wantsText ? "Must be text." : "Must be a number.");
        }

        string text;
        try
        {
            text = json.ValueKind == JsonValueKind.String ? json.GetString()! : json.GetRawText();
        }
        catch (InvalidOperationException)
        {
            return FieldValue.Invalid("Holds half of a surrogate pair, which is not a character.");
        }

        return Read(type, text, textRules);
    }

    /// <summary>Text is trimmed, and blank text counts as no value.</summary>
    public static FieldValue Read(Type type, string text, TextAttribute? textRules = null)
    {
        var allowsLineBreaks = textRules is { LineBreaks: true };
        text = allowsLineBreaks ? text.Trim().ReplaceLineEndings("\n") : text.Trim();
        if (text is "")
        {
            return FieldValue.Valid(textRules is { KeepBlank: true } ? "" : null);
        }

        if (text.Any(character => IsForbidden(character, allowsLineBreaks)))
        {
            return FieldValue.Invalid(allowsLineBreaks
                ? "Must not hold control characters, such as NUL."
                : "Must not hold control characters, such as NUL or a line break.");
        }

        return Parse(type, text);
    }

    /// <summary>Returns a field's name in a form that is safe to quote in a response.</summary>
    public static string NameOf(JsonProperty property)
    {
        try
        {
            var name = property.Name;
            return name.Length > MaxQuotedNameLength
                ? string.Concat(name.EnumerateRunes().Take(MaxQuotedNameLength))
                : name;
        }
        catch (InvalidOperationException)
        {
            return UnreadableName;
        }
    }

    private static bool IsForbidden(char character, bool allowsLineBreaks) => character switch
    {
        '\t' => false,
        '\n' => !allowsLineBreaks,
        _ => char.IsControl(character),
    };

    private static FieldValue Parse(Type type, string text)
    {
        if (type == typeof(string))
        {
            return FieldValue.Valid(text);
        }

        if (type == typeof(bool))
        {
            return bool.TryParse(text, out var flag) ? FieldValue.Valid(flag) : NotAFlag;
        }

        if (type == typeof(Guid))
        {
            return Guid.TryParse(text, out var id) ? FieldValue.Valid(id) : FieldValue.Invalid("Must be a UUID.");
        }

        if (type == typeof(DateTimeOffset))
        {
            var moment = Moment.Read(text);
            return moment is null ? FieldValue.Invalid(Moment.InvalidMessage) : FieldValue.Valid(moment.Start);
        }

        return type.IsEnum ? ParseEnum(type, text) : ParseNumber(type, text);
    }

    private static FieldValue ParseEnum(Type type, string text)
    {
        var choices = Enum.GetValues(type).Cast<Enum>().ToList();
        var chosen = choices.Find(choice => Json.Name(choice).Equals(text, StringComparison.OrdinalIgnoreCase));
        return chosen is null
            ? FieldValue.Invalid($"Must be one of: {string.Join(", ", choices.Select(Json.Name))}.")
            : FieldValue.Valid(chosen);
    }

    private static FieldValue ParseNumber(Type type, string text)
    {
        if (!Number().IsMatch(text))
        {
            return FieldValue.Invalid(
                "Must be a number such as 1234.50, with a point for decimals and no thousands separators.");
        }

        // A decimal holds 28 digits and silently rounds away the rest, so 1e-40 would pass as zero.
        var digits = CountSignificantDigits(text);
        var isParsed = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        var losesDigits = digits > MaxDecimalDigits || (number == 0 && digits > 0);
        if (!isParsed || losesDigits)
        {
            return FieldValue.Invalid("Is too large, or has too many digits.");
        }

        if (type == typeof(decimal))
        {
            // A decimal can be a negative zero, such as -0.0. This makes every zero the same.
            return FieldValue.Valid(number == 0 ? 0m : number);
        }

        if (!decimal.IsInteger(number))
        {
            return FieldValue.Invalid("Must be a whole number.");
        }

        var largest = type == typeof(int) ? int.MaxValue : long.MaxValue;
        return Math.Abs(number) > largest
            ? FieldValue.Invalid("Is too large.")
            : FieldValue.Valid(Convert.ChangeType(number, type, CultureInfo.InvariantCulture));
    }

    private static int CountSignificantDigits(string number)
    {
        var withoutExponent = number.Split('e', 'E')[0];
        var digits = withoutExponent.Replace(".", "", StringComparison.Ordinal).Trim('-', '+');
        return digits.Trim('0').Length;
    }

    [GeneratedRegex(@"^[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,4})?$")]
    private static partial Regex Number();
}
