using System.Text.RegularExpressions;

namespace Orderflow.Orders;

public sealed class CurrencyCodeAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        Currency.Find((string)value) is null ? "Must be an ISO 4217 code, such as GBP." : null;
}

public sealed class CountryAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        Countries.CodeOf((string)value) is null
            ? "Must be an ISO 3166 code, such as GB, or a country's English name."
            : null;
}

public sealed partial class NotCardNumberAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        CardNumber().IsMatch((string)value)
            ? "Looks like a card number. Send the payment provider's token, never the card."
            : null;

    // Twelve or more digits, however they are grouped, that are not the inside of a longer word.
    [GeneratedRegex(@"(?<![A-Za-z0-9])\d([\s.\-/]{0,3}\d){11,}(?![A-Za-z0-9])")]
    private static partial Regex CardNumber();
}

public sealed class PriceAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) => Math.Abs((decimal)value) switch
    {
        >= Currency.Limit => $"Must be under {Currency.Limit:N0}.",
        var price when Math.Round(price, 8) != price => "Must have at most eight decimals.",
        _ => null,
    };
}

public sealed class TaxRateAttribute : FieldRuleAttribute
{
    private const int MaxPercent = 1000;

    /// <summary>Drops trailing zeros, so that 19.00 and 19 are one rate.</summary>
    public static decimal? Normal(decimal? rate) => rate / 1.000000000000000000000000000m;

    public override string? ProblemWith(object value) => (decimal)value switch
    {
        < 0 or > MaxPercent => $"Must be a percentage from 0 to {MaxPercent}, such as 19.",
        var rate when Math.Round(rate, 6) != rate => "Must have at most six decimals.",
        _ => null,
    };
}

public sealed partial class LocaleAttribute : FieldRuleAttribute
{
    /// <summary>WordPress and POSIX write de_DE.</summary>
    public static string? Normal(string? locale) => locale?.Replace('_', '-');

    public override string? ProblemWith(object value) =>
        Tag().IsMatch((string)value) ? null : "Must be a BCP 47 language tag, such as de or en-GB.";

    [GeneratedRegex(@"^[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8}){0,7}\z")]
    private static partial Regex Tag();
}
