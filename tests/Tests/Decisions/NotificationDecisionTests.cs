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

    private static Outcome Hear(Desk desk, IEvent fact) => (desk.Find<Correspondence>(fact.OrderId), fact) switch
    {
        (var state, OrderPlaced placed) => Correspondence.Placed(state, placed),
        (var state, OrderShipped shipped) => Correspondence.Shipped(state, shipped),
        (var state, _) => Correspondence.Cancelled(state, (OrderCancelled)fact),
    };

    private static Outcome Answer(Desk desk, Intent intent) => intent.Answer<Correspondence>(mails => mails.Sent(((SendMail)intent).Mail))(desk);
}
