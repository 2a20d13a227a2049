using System.Text.RegularExpressions;

namespace Orderflow.Orders;

public sealed class CurrencyCodeAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) => Currency.Find((string)value) is null ? "Must be an ISO 4217 code, such as GBP." : null;
}

public sealed class CountryAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        Countries.CodeOf((string)value) is null ? "Must be an ISO 3166 code, such as GB, or a country's English name." : null;
}

public sealed partial class NotCardNumberAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        CardNumber().IsMatch((string)value) ? "Looks like a card number. Send the payment provider's token, never the card." : null;

    // Twelve or more digits, however they are grouped, that are not the inside of a longer word.
    [GeneratedRegex(@"(?<![A-Za-z0-9])\d([\s.\-/]{0,3}\d){11,}(?![A-Za-z0-9])")]
    private static partial Regex CardNumber();
}
