using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

public enum DecimalMark { Point, Comma }

/// <summary>Reads a number as a spreadsheet writes it, and spells it as JSON would.</summary>
internal static partial class Numbers
{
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

    [GeneratedRegex(@"[,'’\p{Zs}]")]
    private static partial Regex Grouping();
}
