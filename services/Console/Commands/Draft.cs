using System.Globalization;

namespace Orderflow.Gateway.Console;

/// <summary>
/// The fields of a form that edits something stored, by their labels. For each field it knows what the visitor saw
/// and what they have typed, so that only their own changes are sent.
/// </summary>
public sealed class Draft(Dictionary<string, string?> stored)
{
    private readonly Dictionary<string, string> _seen =
        stored.ToDictionary(field => field.Key, field => field.Value ?? "");
    private readonly Dictionary<string, string> _typed =
        stored.ToDictionary(field => field.Key, field => field.Value ?? "");

    public string this[string label]
    {
        get => _typed[label];
        set => _typed[label] = value;
    }

    public bool HasChanges => _typed.Keys.Any(IsChanged);

    /// <summary>How a draft holds a check box.</summary>
    public static string YesOrNo(bool value) => value ? "yes" : "no";

    public bool IsChanged(string label) => _typed[label].Trim() != _seen[label].Trim();

    /// <summary>The typed text, or null if the visitor has left the field alone.</summary>
    public string? Change(string label) => IsChanged(label) ? _typed[label].Trim() : null;

    public bool? CheckBoxChange(string label) => IsChanged(label) ? _typed[label] == YesOrNo(true) : null;

    /// <summary>The typed number, or null if the visitor has left the field alone.</summary>
    /// <param name="label">The field.</param>
    /// <param name="whenCleared">What the API takes for "none".</param>
    public long? NumberChange(string label, long? whenCleared) => Change(label) switch
    {
        null => null,
        "" => whenCleared,
        _ => Number(label),
    };

    public long? Number(string label) => _typed[label].Trim() switch
    {
        "" => null,
        var text when long.TryParse(text, CultureInfo.InvariantCulture, out var number) => number,
        _ => throw new ApiException($"{label}: Must be a whole number."),
    };

    /// <summary>
    /// Takes in what colleagues have saved since the form was opened. What the visitor has typed stays.
    /// </summary>
    /// <exception cref="ApiException">
    /// A colleague and the visitor have changed the same field. Saving again then replaces the colleague's value.
    /// </exception>
    public void Merge(Dictionary<string, string?> storedNow)
    {
        List<string> conflicts = [];
        foreach (var (label, value) in storedNow)
        {
            var theirs = value ?? "";
            if (!IsChanged(label))
            {
                _typed[label] = theirs;
            }
            else if (theirs != _seen[label] && theirs != _typed[label].Trim())
            {
                conflicts.Add(theirs is "" ? $"{label} is now empty." : $"{label} is now “{theirs}”.");
            }

            _seen[label] = theirs;
        }

        if (conflicts is not [])
        {
            throw Conflict(string.Join(' ', conflicts));
        }
    }

    public static ApiException Conflict(string whatChanged) => new(
        $"Nothing was saved, because this has changed since you opened it. {whatChanged} "
        + "Press Save again to replace that.");

    public static ApiException NothingToSave() => new("There is nothing to save: what you see is what is stored.");
}
