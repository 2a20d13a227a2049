using MailKit.Net.Smtp;
using MimeKit;

namespace Orderflow.Notifications;

public sealed record SendMail(Guid OrderId, OrderPlaced Order, Mail Mail) : Intent(OrderId);

/// <summary>Sends a mail. A refusal of this mail for good marks it failed; anything else is tried again.</summary>
public sealed class Postman(Composer composer, SmtpConnections smtp) : IPerformer<SendMail>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(SendMail intent, CancellationToken cancellation)
    {
        try
        {
            using var message = await composer.ComposeAsync(intent.Order, intent.Mail);
            await smtp.SendAsync(message, cancellation);
            return rows => intent.Answer<Correspondence>(mails => mails.Sent(intent.Mail, rows))(rows);
        }
        catch (Exception error) when (IsFinal(error))
        {
            return rows => intent.Answer<Correspondence>(mails => mails.Failed(intent.Mail, Errors.Clean(error.Message), rows))(rows);
        }
    }

    private static bool IsFinal(Exception error) => error switch
    {
        // A refused sender or a demand to log in (530) is the shop's to mend, and would fail every mail.
        SmtpCommandException { ErrorCode: SmtpErrorCode.RecipientNotAccepted or SmtpErrorCode.MessageNotAccepted } refused =>
            (int)refused.StatusCode is >= 500 and not 530,
        ParseException or UndeliverableException => true,
        _ => false,
    };
}

/// <summary>The server at hand can never carry this mail.</summary>
public sealed class UndeliverableException(string message) : Exception(message);
