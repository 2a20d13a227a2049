using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

public sealed class SkuAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) => ((string)value).Length > 200 ? "Must have at most 200 characters." : null;
}

/// <summary>One plain address in any script, with no display name, comment or quoting.</summary>
public sealed partial class EmailAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        value is string { Length: <= 254 } address && Plain().IsMatch(address) && IsDomain(address.Split('@')[1])
            ? null
            : "Must be one mail address, such as buyer@example.com.";

    private static bool IsDomain(string domain)
    {
        try
        {
            return new IdnMapping { UseStd3AsciiRules = true }.GetAscii(domain).Length > 0;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    [GeneratedRegex("""^[^\s@<>()\[\]\\,;:".]+(\.[^\s@<>()\[\]\\,;:".]+)*@[^\s@.]+(\.[^\s@.]+)+\z""")]
    private static partial Regex Plain();
}
