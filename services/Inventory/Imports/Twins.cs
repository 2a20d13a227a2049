using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Inventory;

/// <summary>
/// Finds a SKU that a spreadsheet has made out of another, by taking it for a number, a date or a time: 417 out of 00417,
/// 12000 out of 12E3, 02-Jan out of 1-2. Each text has keys for what it could mean, and twins share one.
/// </summary>
internal static partial class Twins
{
    /// <summary>For PostgreSQL: every text that has <see cref="KeysOfOriginal"/> matches it.</summary>
    public const string Candidates = @"^[-+(]?([[:alpha:]]{3,9}[-/. ]?)?[0-9.,][-+0-9.,/: eE]*([[:alpha:]]{3,9}[-/. 0-9]*)?[%)]?$|^(true|false)$";

    // English, German, French, Spanish, Italian, Dutch and Portuguese.
    private static readonly string[] Months =
    [
        "jan ene gen jän", "feb fév fev", "mar mär mrz mrt", "apr avr abr", "may mai mag mei", "jun juin giu",
        "jul juil lug", "aug aoû ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
    ];

    /// <summary>What a spreadsheet could take this text for.</summary>
    public static IEnumerable<string> KeysOfOriginal(string sku)
    {
        var plain = sku is ['(', .. var inside, ')'] ? $"-{inside}" : sku;
        return [.. NumberKeys(plain.Replace(" ", "", StringComparison.Ordinal)), .. DateKeys(sku, withoutYear: false), .. OtherKeys(sku)];
    }

    /// <summary>What this text could stand for, if it has a form that a spreadsheet writes.</summary>
    public static IEnumerable<string> KeysOfCopy(string sku) =>
        FormattedWhole().Match(sku) is { Success: true } whole ? [.. NumberKeys(DigitsOf(whole.Groups["digits"].Value), eitherMark: false), .. PlainKeys(sku)] : PlainKeys(sku);

    private static string DigitsOf(string text) => string.Concat(text.Where(char.IsDigit).Select(digit => (int)char.GetNumericValue(digit)));

    private static IEnumerable<string> PlainKeys(string sku) =>
        WrittenNumber().IsMatch(sku) ? NumberKeys(sku.Replace(',', '.'), eitherMark: false)
        : WrittenDate().IsMatch(sku) ? DateKeys(sku, withoutYear: true)
        : sku is "TRUE" or "FALSE" || sku.Contains(':') ? OtherKeys(sku)
        : [];

    private static IEnumerable<string> NumberKeys(string text, bool eitherMark = true)
    {
        var (digits, unit) = text is [.. var percent, '%'] ? (percent, "%") : (text, "");
        string[] readings = eitherMark ? [digits.Replace(",", "", StringComparison.Ordinal), digits.Replace(".", "", StringComparison.Ordinal).Replace(',', '.')] : [digits];
        foreach (var reading in readings.Where((reading, index) => index == 0 || HasDecimalComma().IsMatch(digits)))
        {
            if (double.TryParse(reading, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
            {
                // A spreadsheet keeps 15 digits, and cuts the rest.
                var kept = reading.TrimStart('0') is { Length: > 15 } whole && whole.All(char.IsAsciiDigit)
                    ? double.Parse(whole[..15].PadRight(whole.Length, '0'), CultureInfo.InvariantCulture)
                    : number;
                yield return string.Create(CultureInfo.InvariantCulture, $"number {kept:G15}{unit}");
            }
        }
    }

    /// <summary>A date's parts in any order, since that depends on the spreadsheet's language. It adds a year, or a first of the month.</summary>
    private static List<string> DateKeys(string text, bool withoutYear)
    {
        var words = DateParts().Match(text).Groups["part"].Captures.Select(part => part.Value).ToList();
        var parts = words.ConvertAll(word => char.IsAsciiDigit(word[0]) ? int.Parse(word, CultureInfo.InvariantCulture) % 100 : MonthOf(word));
        if (parts.Count is not (2 or 3) || parts.Contains(-1) || !parts.Exists(part => part is >= 1 and <= 12))
        {
            return [];
        }

        List<List<int>> readings = [parts];
        if (withoutYear && parts.Count == 3)
        {
            int[] added = [words[0].Length == 4 ? 0 : 2, parts.IndexOf(1)];
            readings.AddRange(added.Select(place => parts.Where((_, index) => index != place).ToList()));
        }

        return readings.ConvertAll(reading => $"date {string.Join(' ', reading.Order())}");
    }

    private static IEnumerable<string> OtherKeys(string text) =>
        bool.TryParse(text, out var flag) ? [$"flag {flag}"]
        : text.Contains(':') && TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var time) ? [$"time {time}"]
        : [];

    private static int MonthOf(string word) =>
        Array.FindIndex(Months, names => names.Split(' ').Any(name => word.StartsWith(name, StringComparison.OrdinalIgnoreCase))) is >= 0 and var index ? index + 1 : -1;

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)([.,][0-9]*[1-9])?\z|^[0-9]+([.,]00)?%\z|^[0-9][.,][0-9]+E-[0-9]+\z")]
    private static partial Regex WrittenNumber();

    // A whole number under a column's format: 10001.0, 10,001, 10 001, or in full-width digits.
    [GeneratedRegex(@"^((?<digits>[1-9][0-9]*)[.,]00?|(?<digits>[1-9][0-9]{0,2}([.,'’\p{Zs}][0-9]{3})+)([.,]00?)?|(?<digits>[０-９]+))\z")]
    private static partial Regex FormattedWhole();

    [GeneratedRegex(@",[0-9]+%?\z|^[0-9]{1,3}(\.[0-9]{3})+\z")]
    private static partial Regex HasDecimalComma();

    [GeneratedRegex(@"^([0-9]{1,2}(-|\. ?| )\p{L}{3,4}\.?([- ][0-9]{2,4})?|\p{L}{3,4}\.?[- ][0-9]{2}|[0-9]{1,2}[-/.][0-9]{1,2}([-/.][0-9]{4}|[/.][0-9]{2})|[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2})\z")]
    private static partial Regex WrittenDate();

    [GeneratedRegex(@"^((?<part>(?>[0-9]{1,4})(?![0-9])|(?>\p{L}{3,9}))[-/. ]{0,2}){2,3}\z")]
    private static partial Regex DateParts();
}
