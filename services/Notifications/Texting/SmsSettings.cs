using System.ComponentModel.DataAnnotations;

namespace Orderflow.Notifications;

public enum SmsProvider { None, Sandbox, Twilio }

public sealed class SmsSettings : IValidatableObject
{
    public SmsProvider Provider { get; set; }

    [RegularExpression("AC[0-9A-Fa-f]{32}", ErrorMessage = "Must be the account's SID: AC and 32 hexadecimal digits.")]
    public string? AccountSid { get; set; }

    public string? AuthToken { get; set; }

    [RegularExpression(
        @"\+[1-9][0-9]{6,14}|[A-Za-z0-9 +_&-]{1,11}",
        ErrorMessage = "Must be a number such as +15005550006, a short code, or a name of up to 11 characters.")]
    public string? From { get; set; }

    [RegularExpression(
        "MG[0-9A-Fa-f]{32}",
        ErrorMessage = "Must be a messaging service's SID: MG and 32 hexadecimal digits.")]
    public string? MessagingServiceSid { get; set; }

    /// <summary>The address to call instead of Twilio's, such as that of a fake.</summary>
    public string? BaseAddress { get; set; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        const string Missing = "Must be set for Twilio.";
        const string NoSender = "Must be set for Twilio, unless MessagingServiceSid is.";
        const string UnsafeAddress = "Must be an HTTPS address with no path, or an HTTP one on loopback.";
        (bool IsWrong, string Name, string Problem)[] checks =
        [
            (AccountSid is null, nameof(AccountSid), Missing),
            (AuthToken is null, nameof(AuthToken), Missing),
            ((From ?? MessagingServiceSid) is null, nameof(From), NoSender),
            (BaseAddress is not null && !IsSafeForToken(BaseAddress), nameof(BaseAddress), UnsafeAddress),
        ];
        return checks
            .Where(check => Provider == SmsProvider.Twilio && check.IsWrong)
            .Select(check => new ValidationResult(check.Problem, [check.Name]));
    }

    private static bool IsSafeForToken(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out var uri)
        && uri is { PathAndQuery: "/", UserInfo: "", Fragment: "" }
        && uri is { Scheme: "https" } or { Scheme: "http", IsLoopback: true };
}
