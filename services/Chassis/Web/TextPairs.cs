using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>Reads a JSON object with names that the caller chooses and text values, such as metadata.</summary>
internal static class TextPairs
{
    private const int MaxNameLength = 100;
    private const int MaxValueLength = 500;

    private static readonly TextAttribute FreeText = new() { LineBreaks = true, KeepBlank = true };

    public static Dictionary<string, string>? Read(JsonElement json, string path, FieldErrors errors, int maxPairs)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            errors.Add(path, "Must be an object.");
            return null;
        }

        if (json.GetPropertyCount() > maxPairs)
        {
            errors.Add(path, $"Must have at most {maxPairs} pairs.");
            return null;
        }

        Dictionary<string, string> pairs = [];
        foreach (var pair in json.EnumerateObject().Where(pair => pair.Value.ValueKind != JsonValueKind.Null))
        {
            var name = FieldValues.NameOf(pair);
            if (TryAdd(pairs, name, pair) is { } problem)
            {
                errors.Add($"{path}.{name}", problem);
            }
        }

        return pairs;
    }

    /// <summary>Returns why the pair was not added, or null if it was.</summary>
    private static string? TryAdd(Dictionary<string, string> pairs, string name, JsonProperty pair)
    {
        var (value, problem) = FieldValues.Read(typeof(string), pair.Value, FreeText);
        if (problem is not null)
        {
            return problem;
        }

        if (!IsValidName(name, pair))
        {
            return $"Must have a name of 1 to {MaxNameLength} characters, with no control characters.";
        }

        var text = (string)value!;
        if (text.Length > MaxValueLength)
        {
            return $"Must have at most {MaxValueLength} characters.";
        }

        return pairs.TryAdd(name, text) ? null : "Is given twice.";
    }

    // NameOf shortens a long name, so the length is taken from the name as it was sent.
    private static bool IsValidName(string name, JsonProperty pair) =>
        name is not FieldValues.UnreadableName
        && !string.IsNullOrWhiteSpace(name)
        && !name.Any(char.IsControl)
        && pair.Name.Length <= MaxNameLength;
}
