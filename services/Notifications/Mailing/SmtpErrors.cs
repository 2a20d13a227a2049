using System.Text.RegularExpressions;
using MailKit.Net.Smtp;
using MimeKit;

namespace Orderflow.Notifications;

/// <summary>
/// Decides whether an error is about one mail, or about the shop's sender, login or quota. The second kind would fail
/// every mail, so the mail is retried instead. Servers report both kinds as 5xx, at any step. For example, Postfix
/// refuses a sender at the recipient step, and Gmail reports a quota after the body.
/// </summary>
public static partial class SmtpErrors
{
    public static bool IsPermanent(Exception error) => error switch
    {
        SmtpCommandException { StatusCode: >= (SmtpStatusCode)500 } refusal => IsAboutThisMail(refusal),
        _ => error is ParseException or UndeliverableException,
    };

    private static bool IsAboutThisMail(SmtpCommandException refusal)
    {
        var enhancedCode = EnhancedStatusCode().Match(refusal.Message).Groups[1].Value;
        return refusal.ErrorCode switch
        {
            SmtpErrorCode.RecipientNotAccepted when enhancedCode is "" or "5.0.0" => SeemsAboutRecipient(refusal),
            SmtpErrorCode.RecipientNotAccepted => IsBadRecipient(enhancedCode),
            SmtpErrorCode.MessageNotAccepted => IsBadSizeOrContent(enhancedCode),
            _ => false,
        };
    }

    private static bool IsBadRecipient(string enhancedCode) =>
        enhancedCode is "5.1.1" or "5.1.2" or "5.1.3" or "5.1.6" or "5.1.10" or "5.2.1" or "5.2.2";

    private static bool IsBadSizeOrContent(string enhancedCode) =>
        enhancedCode is "5.2.3" or "5.3.4" || enhancedCode.StartsWith("5.6.", StringComparison.Ordinal);

    /// <summary>Without a specific enhanced code, only the status code and the server's words are left.</summary>
    private static bool SeemsAboutRecipient(SmtpCommandException refusal)
    {
        var hasRecipientStatus = (int)refusal.StatusCode is 501 or (>= 550 and <= 553);
        return hasRecipientStatus && !WordsAboutSender().IsMatch(Errors.Clean(refusal.Message));
    }

    // An enhanced status code (RFC 3463), such as 5.1.1.
    [GeneratedRegex(@"^\s*(5\.[0-9]{1,3}\.[0-9]{1,3})\b")]
    private static partial Regex EnhancedStatusCode();

    [GeneratedRegex(
        "relay|sender|authenticat|log ?in|sending|too many|limit|block|blacklist|spam", RegexOptions.IgnoreCase)]
    private static partial Regex WordsAboutSender();
}
