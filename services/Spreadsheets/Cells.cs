using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>
/// Reads and writes single cells. A leading apostrophe makes a spreadsheet treat a cell as text.
/// <see cref="Escape"/> adds it where needed, and <see cref="Unescape"/> removes it.
/// </summary>
public static partial class Cells
{
    public static string Escape(string text) =>
        MayBeFormula(text) || IsRounded(text) || IsTotal(text) ? $"'{text}" : text;

    /// <summary>
    /// A workbook's text cell is never a formula, so only what the import would misread gets the apostrophe.
    /// </summary>
    internal static string EscapeInWorkbook(string text) =>
        Unescape(text) != text || IsRounded(text) || IsTotal(text) ? $"'{text}" : text;

    /// <summary>Also reads '00123 and ="00123", which keep zeros. The apostrophe of 's-Hertogenbosch stays.</summary>
    public static string Unescape(string cell) => cell switch
    {
        ['\'', .. var text] when MayBeFormula(text) || text is [>= '0' and <= '9', ..] || IsTotal(text) => text,
        ['=', '"', .. var text, '"'] when !text.Contains('"') => text,
        _ => cell,
    };

    /// <summary>True for a long number that a spreadsheet has rounded, such as 1.23E+11.</summary>
    public static bool IsRounded(string cell) => Scientific().IsMatch(cell);

    public static bool IsTotal(string cell) => Total().IsMatch(cell);

    public static bool IsError(string cell) =>
        cell is "#N/A" or "#REF!" or "#VALUE!" or "#NAME?" or "#DIV/0!" or "#NUM!" or "#NULL!" or "#SPILL!";

    /// <summary>A spreadsheet translates true and false into its own language.</summary>
    public static bool? FlagOf(string cell) => cell.ToLowerInvariant() switch
    {
        "true" or "yes" or "y" or "1" or "1.0" or "wahr" or "vrai" or "verdadero" or "vero" or "waar" => true,
        "false" or "no" or "n" or "0" or "0.0" or "falsch" or "faux" or "falso" or "onwaar" => false,
        _ => null,
    };

    /// <summary>True for a number, however it is written.</summary>
    public static bool IsNumber(string cell)
    {
        var (text, currencySign) = Numbers.Normalise(cell);
        if (text is "" || currencySign is not null)
        {
            return false;
        }

        return Numbers.Read(text, DecimalMark.Point) is not null || Numbers.Read(text, DecimalMark.Comma) is not null;
    }

    private static bool MayBeFormula(string text) =>
        text is ['=' or '+' or '-' or '@' or '\'' or '＝' or '＋' or '－' or '＠', ..];

    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?[eE]\+[0-9]+\z")]
    private static partial Regex Scientific();

    [GeneratedRegex(@"^((grand |sub ?)?totals?|sum|summe|gesamt|totaal|totale):?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}
