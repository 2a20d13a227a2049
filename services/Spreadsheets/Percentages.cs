using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>Reads a rate, such as 19, "19,0" or "19 %", as a number of percent.</summary>
internal static partial class Percentages
{
    /// <summary>Whether a workbook shows the number times 100. A sign that is quoted or escaped is only text.</summary>
    public static bool IsPercentFormat(string? format) =>
        format is not null && HasSign(format) && HasSign(FormatLiterals().Replace(format, ""));

    public static bool HasSign(string text) => text.AsSpan().ContainsAny('%', '％');

    /// <summary>Returns the rate in JSON's format, or else what is wrong with the cell.</summary>
    public static (string? Rate, string? Problem) Read(string cell, CellType type)
    {
        // No rate has thousands, so a point and a comma are both the decimal mark.
        var match = Rate().Match(string.Concat(cell.Select(Spelling.Narrow)));
        if (!match.Success)
        {
            return (null, "Must be a percentage such as 19, 7,7 or 19%.");
        }

        var number = decimal.Parse(match.Groups["number"].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        if (type == CellType.Percent)
        {
            return (Format(number * 100), null);
        }

        // A percent cell that has lost its format looks like this.
        var mayBeFraction = number is > 0 and < 1 && !HasSign(cell);
        return mayBeFraction
            ? (null, $"Is ambiguous: write {Format(number * 100)}% or {Format(number)}%.")
            : (Format(number), null);
    }

    private static string Format(decimal rate) => rate.ToString("0.####################", CultureInfo.InvariantCulture);

    // Turkish puts the sign first.
    [GeneratedRegex(@"^'?(%\s?)?(?<number>[0-9]{1,6}([.,][0-9]{1,20})?|[.,][0-9]{1,20})(\s?%)?\z")]
    private static partial Regex Rate();

    [GeneratedRegex(@"""[^""]*""|[\\_*].")]
    private static partial Regex FormatLiterals();
}
