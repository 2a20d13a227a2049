namespace Orderflow.Notifications;

public sealed record SendMail(Guid OrderId, OrderPlaced Order, Mail Mail) : Intent(OrderId)
{
    /// <summary>Null in an intent that was stored before version 1.2.</summary>
    public Statement? Statement { get; init; }
}

/// <summary>Sends a mail. A permanent error marks the mail as failed. After any other error, Chassis retries.</summary>
public sealed class MailSender(MailComposer composer, SmtpConnections smtp) : IPerformer<SendMail>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(SendMail intent, CancellationToken cancellation)
    {
        // An erasure of the buyer blanks the address in the stored intent.
        if (intent.Order.Customer.Email is "")
        {
            return intent.Answer<Correspondence>((mails, rows) => mails.Dropped(intent.Mail, rows));
        }

        try
        {
            using var message = await composer.ComposeAsync(intent.Order, intent.Mail, intent.Statement);
            await smtp.SendAsync(message, cancellation);
            return intent.Answer<Correspondence>((mails, rows) => mails.Sent(intent.Mail, rows));
        }
        catch (Exception error) when (SmtpErrors.IsPermanent(error))
        {
            var reason = Errors.Clean(error.Message);
            return intent.Answer<Correspondence>((mails, rows) => mails.Failed(intent.Mail, reason, rows));
        }
    }
}

/// <summary>The configured mail server can never deliver this mail.</summary>
public sealed class UndeliverableException(string message) : Exception(message);
