using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Inventory;

/// <summary>
/// Recognises a SKU or a location's code that a spreadsheet has changed, because it took the code for a number, a date
/// or a time: 00417 becomes 417, 12E3 becomes 12000, and 1-2 becomes 02-Jan. Each text gets a key for each value that
/// it could mean. An original and its changed copy share a key.
/// </summary>
internal static partial class MangledCodes
{
    /// <summary>A pattern for PostgreSQL. Every text that has <see cref="KeysOfOriginal"/> matches it.</summary>
    public const string OriginalPattern =
        @"^[-+(]?([[:alpha:]]{3,9}[-/. ]?)?[0-9.,][-+0-9.,/: eE]*([[:alpha:]]{3,9}[-/. 0-9]*)?[%)]?$|^(true|false)$";

    // English, German, French, Spanish, Italian, Dutch and Portuguese.
    private static readonly string[] Months =
    [
        "jan ene gen jän", "feb fév fev", "mar mär mrz mrt", "apr avr abr", "may mai mag mei", "jun juin giu",
        "jul juil lug", "aug aoû ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
    ];

    /// <summary>The values that a spreadsheet could take this code for.</summary>
    public static IEnumerable<string> KeysOfOriginal(string code)
    {
        // Accountants write a negative number in brackets.
        var signed = code is ['(', .. var inside, ')'] ? $"-{inside}" : code;
        var number = signed.Replace(" ", "", StringComparison.Ordinal);
        return
        [
            .. NumberKeys(number, mayHaveSeparators: true),
            .. DateKeys(code, mayHaveAddedPart: false),
            .. FlagOrTimeKeys(code),
        ];
    }

    /// <summary>The values that this code could stand for, if it has a form that a spreadsheet writes.</summary>
    public static IEnumerable<string> KeysOfCopy(string code)
    {
        var whole = FormattedWhole().Match(code);
        if (!whole.Success)
        {
            return UnformattedKeys(code);
        }

        var digits = DigitsOf(whole.Groups["digits"].Value);
        return [.. NumberKeys(digits, mayHaveSeparators: false), .. UnformattedKeys(code)];
    }

    private static string DigitsOf(string text) =>
        string.Concat(text.Where(char.IsDigit).Select(digit => (int)char.GetNumericValue(digit)));

    private static IEnumerable<string> UnformattedKeys(string code)
    {
        if (WrittenNumber().IsMatch(code))
        {
            return NumberKeys(code.Replace(',', '.'), mayHaveSeparators: false);
        }

        if (WrittenDate().IsMatch(code))
        {
            return DateKeys(code, mayHaveAddedPart: true);
        }

        return code is "TRUE" or "FALSE" || code.Contains(':') ? FlagOrTimeKeys(code) : [];
    }

    private static IEnumerable<string> NumberKeys(string text, bool mayHaveSeparators)
    {
        var isPercent = text.EndsWith('%');
        var digits = isPercent ? text[..^1] : text;
        var unit = isPercent ? "%" : "";
        string[] readings = mayHaveSeparators ? ReadingsOf(digits) : [digits];
        foreach (var reading in readings)
        {
            var isNumber = double.TryParse(reading, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
            if (isNumber && double.IsFinite(number))
            {
                // A spreadsheet keeps 15 digits, and makes the rest zeros.
                var kept = reading.TrimStart('0') is { Length: > 15 } whole && whole.All(char.IsAsciiDigit)
                    ? double.Parse(whole[..15].PadRight(whole.Length, '0'), CultureInfo.InvariantCulture)
                    : number;
                yield return string.Create(CultureInfo.InvariantCulture, $"number {kept:G15}{unit}");
            }
        }
    }

    /// <summary>Reads a number as with a decimal point and, if it may have one, as with a decimal comma.</summary>
    private static string[] ReadingsOf(string digits)
    {
        var withPoint = digits.Replace(",", "", StringComparison.Ordinal);
        var withComma = digits.Replace(".", "", StringComparison.Ordinal).Replace(',', '.');
        return HasDecimalComma().IsMatch(digits) ? [withPoint, withComma] : [withPoint];
    }

    /// <summary>
    /// A key has the date's parts sorted, because their order depends on the spreadsheet's language. A spreadsheet may
    /// add a year or the first of the month, so a copy also gets keys without those parts.
    /// </summary>
    private static List<string> DateKeys(string text, bool mayHaveAddedPart)
    {
        var words = DateParts().Match(text).Groups["part"].Captures.Select(part => part.Value).ToList();
        var parts = words.ConvertAll(word =>
            char.IsAsciiDigit(word[0]) ? int.Parse(word, CultureInfo.InvariantCulture) % 100 : MonthOf(word));
        if (parts.Count is not (2 or 3) || parts.Contains(-1) || !parts.Exists(part => part is >= 1 and <= 12))
        {
            return [];
        }

        List<List<int>> readings = [parts];
        if (mayHaveAddedPart && parts.Count == 3)
        {
            var yearIndex = words[0].Length == 4 ? 0 : 2;
            var firstOfMonthIndex = parts.IndexOf(1);
            readings.Add([.. parts.Where((_, index) => index != yearIndex)]);
            readings.Add([.. parts.Where((_, index) => index != firstOfMonthIndex)]);
        }

        return readings.ConvertAll(reading => $"date {string.Join(' ', reading.Order())}");
    }

    private static IEnumerable<string> FlagOrTimeKeys(string text)
    {
        if (bool.TryParse(text, out var flag))
        {
            yield return $"flag {flag}";
        }
        else if (text.Contains(':') && TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var time))
        {
            yield return $"time {time}";
        }
    }

    /// <summary>From 1 to 12, or -1 if the word is no month.</summary>
    private static int MonthOf(string word)
    {
        var index = Array.FindIndex(
            Months, names => names.Split(' ').Any(name => word.StartsWith(name, StringComparison.OrdinalIgnoreCase)));
        return index >= 0 ? index + 1 : -1;
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)([.,][0-9]*[1-9])?\z|^[0-9]+([.,]00)?%\z|^[0-9][.,][0-9]+E-[0-9]+\z")]
    private static partial Regex WrittenNumber();

    // A whole number under a column's format: 10001.0, 10,001, 10 001, or in full-width digits.
    [GeneratedRegex(
        @"^((?<digits>[1-9][0-9]*)[.,]00?"
        + @"|(?<digits>[1-9][0-9]{0,2}([.,'’\p{Zs}][0-9]{3})+)([.,]00?)?"
        + @"|(?<digits>[０-９]+))\z")]
    private static partial Regex FormattedWhole();

    [GeneratedRegex(@",[0-9]+%?\z|^[0-9]{1,3}(\.[0-9]{3})+\z")]
    private static partial Regex HasDecimalComma();

    [GeneratedRegex(
        @"^([0-9]{1,2}(-|\. ?| )\p{L}{3,4}\.?([- ][0-9]{2,4})?"
        + @"|\p{L}{3,4}\.?[- ][0-9]{2}"
        + @"|[0-9]{1,2}[-/.][0-9]{1,2}([-/.][0-9]{4}|[/.][0-9]{2})"
        + @"|[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2})\z")]
    private static partial Regex WrittenDate();

    [GeneratedRegex(@"^((?<part>(?>[0-9]{1,4})(?![0-9])|(?>\p{L}{3,9}))[-/. ]{0,2}){2,3}\z")]
    private static partial Regex DateParts();
}
