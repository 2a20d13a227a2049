using MailKit.Net.Smtp;
using Orderflow.Notifications;
using static MailKit.Net.Smtp.SmtpErrorCode;

namespace Orderflow.Tests.Mailing;

public sealed class SmtpErrorTests
{
    [Theory]
    [InlineData(RecipientNotAccepted, 550, "5.1.1 <buyer@example.com>: Recipient address rejected: User unknown", true)]
    [InlineData(RecipientNotAccepted, 550, "5.1.10 RESOLVER.ADR.RecipientNotFound", true)]
    [InlineData(RecipientNotAccepted, 552, "5.2.2 Mailbox full", true)]
    [InlineData(RecipientNotAccepted, 550, "No such user: spam.sender@example.com", true)]
    [InlineData(RecipientNotAccepted, 553, "Invalid email address", true)]
    [InlineData(MessageNotAccepted, 552, "5.3.4 Message too big", true)]
    [InlineData(MessageNotAccepted, 554, "5.6.0 Corrupt message content", true)]
    [InlineData(RecipientNotAccepted, 553, "5.7.1 Sender address rejected: not owned by user", false)]
    [InlineData(RecipientNotAccepted, 550, "5.1.0 Sender address rejected: User unknown", false)]
    [InlineData(RecipientNotAccepted, 554, "5.7.1 Relay access denied", false)]
    [InlineData(RecipientNotAccepted, 550, "relay not permitted", false)]
    [InlineData(RecipientNotAccepted, 450, "4.1.1 Try later", false)]
    [InlineData(MessageNotAccepted, 550, "5.7.60 Client does not have permissions to send as this sender", false)]
    [InlineData(MessageNotAccepted, 554, "5.2.2 mailbox full", false)]
    [InlineData(MessageNotAccepted, 550, "5.4.5 Daily user sending limit exceeded", false)]
    [InlineData(MessageNotAccepted, 554, "Message rejected: Email address is not verified", false)]
    [InlineData(SenderNotAccepted, 553, "Invalid email address", false)]
    public void Only_a_refusal_of_the_recipient_or_the_content_fails_a_mail(SmtpErrorCode step, int status, string text, bool isPermanent) =>
        Assert.Equal(isPermanent, SmtpErrors.IsPermanent(new SmtpCommandException(step, (SmtpStatusCode)status, text)));
}
