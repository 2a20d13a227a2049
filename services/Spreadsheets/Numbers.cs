using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

public enum DecimalMark { Point, Comma }

/// <summary>Reads a number as a spreadsheet writes it, and spells it as JSON would.</summary>
internal static partial class Numbers
{
    /// <summary>
    /// Brings a number's other spellings to the usual one: full-width digits, a minus behind or as brackets, and the apostrophe
    /// that guards a minus. A currency's sign is set apart.
    /// </summary>
    public static (string Text, string? Sign) Tidy(string cell)
    {
        if (!cell.AsSpan().ContainsAnyExceptInRange(',', '9') && !cell.EndsWith('-'))
        {
            return (cell, null);
        }

        var text = string.Concat(cell.TrimStart('\'').Select(character => character is '−' ? '-' : Spelling.Narrow(character))) switch
        {
            ['(', .. var inside, ')'] => $"-{inside}",
            [.. var before, '-'] when before is [.., >= '0' and <= '9'] => $"-{before}",
            var plain => plain,
        };
        return Signed().Match(text) is { Success: true, Groups: var parts } && parts["sign"].Captures is [{ Value: var sign }] && CurrencySigns.IsKnown(sign)
            ? (parts["minus"].Value + parts["number"].Value, sign)
            : (text is "" ? cell : text, null);
    }

    /// <summary>The mark that this number proves, as 7,50 does. Null for 12, 1.234 and what is no number.</summary>
    public static DecimalMark? MarkOf(string text) => (Read(text, DecimalMark.Point), Read(text, DecimalMark.Comma)) switch
    {
        (not null, null) => DecimalMark.Point,
        (null, not null) => DecimalMark.Comma,
        _ => null,
    };

    public static string? Read(string text, DecimalMark mark)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return text;
        }

        var pointed = mark == DecimalMark.Point ? text : string.Concat(text.Select(sign => sign switch { ',' => '.', '.' => ',', _ => sign }));
        return Pointed().IsMatch(pointed) ? Grouping().Replace(pointed, "") : null;
    }

    // Groups of three, or the Indian 12,34,567.
    [GeneratedRegex(@"^[-+]?(([0-9]+|[1-9][0-9]{0,2}([,'’\p{Zs}][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?\z")]
    private static partial Regex Pointed();

    [GeneratedRegex(@"^(?<minus>-?)((?<sign>[\p{L}\p{Sc}]{1,4})\.?\s?)?(?<number>-?[0-9]([0-9.,'’\p{Zs}]*[0-9])?)(\s?(?<sign>[\p{L}\p{Sc}]{1,4})\.?)?\z")]
    private static partial Regex Signed();

    [GeneratedRegex(@"[,'’\p{Zs}]")]
    private static partial Regex Grouping();
}
