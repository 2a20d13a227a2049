using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Orders;
using Orderflow.Shipping;

namespace Orderflow.Tests.Decisions;

/// <summary>A change of address, through each of the three services that it concerns.</summary>
public class ChangeDecisionTests
{
    private static readonly Address Moved = Facts.Placed.ShipTo with { Line1 = "2 New Street" };
    private static readonly Outcome<Order> Asked =
        OrderDecisionTests.Confirmed.RequestChange(new(Facts.Placed.Customer, Moved, null));

    [Fact]
    public void Shipping_answers_once_and_the_parcel_leaves_as_it_answered_in_any_order()
    {
        HashSet<bool> answers = [];
        Desk.InEveryOrder(
            [Facts.Placed, Facts.Confirmed, Asked.Events.Single()],
            (desk, fact) => (desk.Find<Shipment>(fact.OrderId), fact) switch
            {
                (var state, OrderPlaced placed) => Shipment.Plan(state, placed, DispatchMode.Sandbox, desk),
                (var state, OrderConfirmed confirmed) => Shipment.Release(state, confirmed, DispatchMode.Sandbox),
                (var state, _) => Shipment.Change(state, (OrderChangeRequested)fact, desk),
            },
            desk =>
            {
                var answer = Assert.Single(desk.Announced, fact => fact is ShipmentChanged or ShipmentChangeRefused);
                var isMade = answer is ShipmentChanged;
                Assert.Equal(isMade, desk.Find<Shipment>(Facts.Id)!.Consignment!.ShipTo == Moved);
                Assert.Equal(isMade ? 1 : 0, desk.Announced.OfType<ShipmentDispatched>().Single().Revision);
                answers.Add(isMade);
            },
            (desk, intent) => intent.Answer<Shipment>(shipment =>
                shipment.Leave(1, "Example Post", "TRACK1", DispatchMode.Sandbox))(desk));
        Assert.Equal(2, answers.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void Orders_publishes_the_answer_once_and_before_shipping_in_any_order(int revision) => Desk.InEveryOrder(
        [
            revision == 1 ? new ShipmentChanged(Facts.Id, 1) : new ShipmentChangeRefused(Facts.Id, 1),
            new ShipmentDispatched(Facts.Id, "Example Post", "TRACK1") { Revision = revision },
            new ShipmentDelivered(Facts.Id, "Example Post", "TRACK1") { Revision = revision },
        ],
        (desk, fact) => Order.Handle(desk.Find<Order>(fact.OrderId), fact),
        desk =>
        {
            var answer = revision == 1 ? typeof(OrderChanged) : typeof(OrderChangeRefused);
            Assert.Equal(
                [answer, typeof(OrderShipped), typeof(OrderDelivered)], desk.Announced.Select(fact => fact.GetType()));
            Assert.Equal(revision == 1, desk.Find<Order>(Facts.Id)!.Details.ShipTo == Moved);
            Assert.Equal(revision, ((OrderShipped)desk.Announced[1]).Revision);
        },
        start: [Asked.State]);

    [Fact]
    public void The_shipped_mail_has_the_last_address_in_any_order() => Desk.InEveryOrder(
        [
            Facts.Placed,
            Changed(1, Moved with { Line1 = "A slip" }),
            Changed(2, Moved),
            Facts.Shipped with { Revision = 2 },
        ],
        (desk, fact) => (desk.Find<Correspondence>(fact.OrderId), fact) switch
        {
            (var state, OrderPlaced placed) => Correspondence.Placed(state, placed, desk),
            (var state, OrderChanged changed) => Correspondence.Changed(state, changed, desk),
            (var state, _) => Correspondence.Shipped(state, (OrderShipped)fact, desk),
        },
        desk => Assert.Equal(
            Moved, desk.Intended.Cast<SendMail>().Single(mail => mail.Mail.Kind == MailKind.Shipped).Order.ShipTo),
        (desk, intent) => intent.Answer<Correspondence>(mails => mails.Sent(((SendMail)intent).Mail, desk))(desk));

    private static OrderChanged Changed(int revision, Address shipTo) =>
        new(Facts.Id, 2 + revision, 60, "GBP", revision, Facts.Placed.Customer, shipTo, null);
}
