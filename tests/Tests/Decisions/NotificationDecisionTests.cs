using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;

namespace Orderflow.Tests.Decisions;

public class NotificationDecisionTests
{
    [Theory]
    [InlineData(MailKind.Shipped)]
    [InlineData(MailKind.Cancelled)]
    public void The_buyer_gets_placed_and_then_the_ending_once_each_in_any_order(MailKind ending) =>
        Desk.InEveryOrder([Facts.Placed, ending == MailKind.Shipped ? Facts.Shipped : Facts.Cancelled], Hear, answer: Answer, check: desk =>
        {
            Assert.Equal([MailKind.Placed, ending], desk.Intended.Cast<SendMail>().Select(intent => intent.Mail.Kind));
            Assert.Equal(2, desk.Announced.OfType<NotificationSent>().Count());
            Assert.All(desk.Find<Correspondence>(Facts.Id)!.Mails, mail => Assert.Equal(MailStatus.Sent, mail.Status));
            Assert.Null(desk.Find<Correspondence>(Facts.Id)!.Order!.PaymentMethod);
        });

    [Fact]
    public void Each_refund_gets_one_mail_and_a_muted_kind_holds_up_no_other_in_any_order() => Desk.InEveryOrder(
        [Facts.Placed, Facts.Shipped, Refund(5), Refund(7)], Hear, answer: Answer, start: [new Preference("buyer@example.com", [MailKind.Shipped])], check: desk =>
        {
            Assert.Equal([null, 5m, 7m], desk.Intended.Cast<SendMail>().Select(intent => intent.Mail.Amount).Order());
            Assert.Equal([(MailKind.Shipped, MailStatus.Suppressed)], desk.Find<Correspondence>(Facts.Id)!.Mails
                .Where(mail => mail.Status != MailStatus.Sent).Select(mail => (mail.Kind, mail.Status)));
        });

    private static PaymentRefunded Refund(decimal amount) => new(Facts.Id, Guid.NewGuid(), amount, amount, "GBP", null);

    private static Outcome Hear(Desk desk, IEvent fact) => (desk.Find<Correspondence>(fact.OrderId), fact) switch
    {
        (var state, OrderPlaced placed) => Correspondence.Placed(state, placed, desk),
        (var state, OrderShipped shipped) => Correspondence.Shipped(state, shipped, desk),
        (var state, PaymentRefunded refund) => Correspondence.Refunded(state, refund, desk),
        (var state, _) => Correspondence.Cancelled(state, (OrderCancelled)fact, desk),
    };

    private static Outcome Answer(Desk desk, Intent intent) => intent.Answer<Correspondence>(mails => mails.Sent(((SendMail)intent).Mail, desk))(desk);
}
