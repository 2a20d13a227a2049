using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Orderflow.Chassis;

/// <summary>A rule for one field of a request.</summary>
[AttributeUsage(AttributeTargets.Parameter | AttributeTargets.Property)]
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class FieldRuleAttribute : ValidationAttribute
{
    /// <summary>Returns what is wrong with the value, or null.</summary>
    public abstract string? ProblemWith(object value);

    public sealed override bool IsValid(object? value) => value is null || ProblemWith(value) is null;
}

/// <summary>Loosens the rules for one field of text.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TextAttribute : Attribute
{
    /// <summary>The text may have line breaks. Each one becomes a line feed.</summary>
    public bool LineBreaks { get; set; }

    /// <summary>Blank text is read as "" and not as missing, so that a change can clear the field.</summary>
    public bool KeepBlank { get; set; }
}

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SkuAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        ((string)value).Length > 200 ? "Must have at most 200 characters." : null;
}

/// <summary>One plain address in any script, with no display name, comment or quoting.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class EmailAttribute : FieldRuleAttribute
{
    public override string? ProblemWith(object value) =>
        value is string { Length: <= 254 } address && PlainAddress().IsMatch(address) && IsDomain(address.Split('@')[1])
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
    private static partial Regex PlainAddress();
}
