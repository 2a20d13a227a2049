using System.Text.RegularExpressions;
using MailKit.Net.Smtp;
using MimeKit;

namespace Orderflow.Notifications;

/// <summary>
/// Tells a refusal of one mail from one of the shop's sender, login or quota, which would fail every mail. Servers give
/// both as 5xx, at any step: Postfix refuses a sender at the recipient, and Gmail tells of a quota after the body.
/// </summary>
public static partial class Refusals
{
    public static bool IsFinal(Exception error) => error switch
    {
        SmtpCommandException { StatusCode: >= (SmtpStatusCode)500 } refused => (refused.ErrorCode, EnhancedCode().Match(refused.Message).Groups[1].Value) switch
        {
            (SmtpErrorCode.RecipientNotAccepted, "5.1.1" or "5.1.2" or "5.1.3" or "5.1.6" or "5.1.10" or "5.2.1" or "5.2.2") => true,
            (SmtpErrorCode.RecipientNotAccepted, "" or "5.0.0") => (int)refused.StatusCode is 501 or (>= 550 and <= 553) && !AboutUs().IsMatch(Errors.Clean(refused.Message)),
            (SmtpErrorCode.MessageNotAccepted, "5.2.3" or "5.3.4" or ['5', '.', '6', '.', ..]) => true,
            _ => false,
        },
        _ => error is ParseException or UndeliverableException,
    };

    [GeneratedRegex(@"^\s*(5\.[0-9]{1,3}\.[0-9]{1,3})\b")]
    private static partial Regex EnhancedCode();

    // For a server that gives no enhanced code.
    [GeneratedRegex("relay|sender|authenticat|log ?in|sending|too many|limit|block|blacklist|spam", RegexOptions.IgnoreCase)]
    private static partial Regex AboutUs();
}
