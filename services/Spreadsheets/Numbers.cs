using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

public enum DecimalMark { Point, Comma }

/// <summary>Reads a number as a spreadsheet writes it, and returns it in JSON's format.</summary>
internal static partial class Numbers
{
    /// <summary>
    /// Converts unusual ways to write a number to the usual one. It handles full-width digits, a trailing minus,
    /// brackets for a minus, and a leading apostrophe. A currency sign is returned separately.
    /// </summary>
    public static (string Text, string? Sign) Normalise(string cell)
    {
        var isAlreadyPlain = !cell.AsSpan().ContainsAnyExceptInRange(',', '9') && !cell.EndsWith('-');
        if (isAlreadyPlain)
        {
            return (cell, null);
        }

        var narrowed = string.Concat(cell.TrimStart('\'').Select(Narrow));
        var text = narrowed switch
        {
            ['(', .. var inside, ')'] => $"-{inside}",
            [.. var before, '-'] when before is [.., >= '0' and <= '9'] => $"-{before}",
            _ => narrowed,
        };
        var match = NumberWithCurrency().Match(text);
        if (match.Success && match.Groups["sign"].Captures is [{ Value: var sign }] && CurrencySigns.IsKnown(sign))
        {
            return (match.Groups["minus"].Value + match.Groups["number"].Value, sign);
        }

        return (text is "" ? cell : text, null);
    }

    /// <summary>The decimal mark that a number proves, as 7,50 does. Null for 12, for 1.234 and for text.</summary>
    public static DecimalMark? MarkOf(string text) =>
        (Read(text, DecimalMark.Point), Read(text, DecimalMark.Comma)) switch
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

        var withPoint = mark == DecimalMark.Point ? text : string.Concat(text.Select(SwapPointAndComma));
        return NumberWithPoint().IsMatch(withPoint) ? GroupSeparator().Replace(withPoint, "") : null;
    }

    private static char Narrow(char character) => character is '−' ? '-' : Spelling.Narrow(character);

    private static char SwapPointAndComma(char character) => character switch
    {
        ',' => '.',
        '.' => ',',
        _ => character,
    };

    // The digits may be in groups of three, or in Indian groups as in 12,34,567.
    [GeneratedRegex(
        @"^[-+]?(([0-9]+|[1-9][0-9]{0,2}([,'’\p{Zs}][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})"
        + @"(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?\z")]
    private static partial Regex NumberWithPoint();

    [GeneratedRegex(
        @"^(?<minus>-?)((?<sign>[\p{L}\p{Sc}]{1,4})\.?\s?)?"
        + @"(?<number>-?[0-9]([0-9.,'’\p{Zs}]*[0-9])?)"
        + @"(\s?(?<sign>[\p{L}\p{Sc}]{1,4})\.?)?\z")]
    private static partial Regex NumberWithCurrency();

    [GeneratedRegex(@"[,'’\p{Zs}]")]
    private static partial Regex GroupSeparator();
}
