using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Contracts;

namespace Orderflow.Tests.Decisions;

public class BillingDecisionTests
{
    [Theory]
    [InlineData("pm_card_visa", 1)]
    [InlineData("external", 0)]
    public void A_shipped_order_is_charged_once_in_any_order(string method, int calls) =>
        Desk.InEveryOrder([Facts.Placed with { PaymentMethod = method }, Facts.Shipped], Hear, answer: Answer, check: desk =>
        {
            Assert.Equal(PaymentStatus.Captured, desk.Find<Payment>(Facts.Id)!.Status);
            Assert.Equal([new PaymentAuthorized(Facts.Id, 60, "GBP"), new PaymentCaptured(Facts.Id, 60, "GBP")], desk.Announced);
            Assert.Equal((calls, calls, 0), Calls(desk));
        });

    [Fact]
    public void A_cancelled_order_leaves_no_hold_in_any_order() => Desk.InEveryOrder([Facts.Placed, Facts.Cancelled], Hear, answer: Answer, check: desk =>
    {
        Assert.Equal(PaymentStatus.Voided, desk.Find<Payment>(Facts.Id)!.Status);
        Assert.Contains(Calls(desk), new[] { (0, 0, 0), (1, 0, 1) });
    });

    [Fact]
    public void A_declined_order_is_never_captured_or_voided() =>
        Desk.InEveryOrder([Facts.Placed with { PaymentMethod = "declined" }, Facts.Cancelled], Hear, answer: Answer, check: desk =>
        {
            Assert.Contains(desk.Find<Payment>(Facts.Id)!.Status, new[] { PaymentStatus.Declined, PaymentStatus.Voided });
            Assert.Contains(Calls(desk), new[] { (0, 0, 0), (1, 0, 0) });
        });

    [Fact]
    public void A_copy_from_the_history_has_no_token_and_never_spoils_the_original() =>
        Desk.InEveryOrder([Facts.Placed, Facts.Placed with { PaymentMethod = null }, Facts.Shipped], Hear, answer: Answer, check: desk =>
            Assert.Equal((PaymentStatus.Captured, (1, 1, 0)), (desk.Find<Payment>(Facts.Id)!.Status, Calls(desk))));

    private static (int Authorize, int Capture, int Void) Calls(Desk desk) =>
        (desk.Intended.OfType<AuthorizePayment>().Count(), desk.Intended.OfType<CapturePayment>().Count(), desk.Intended.OfType<VoidPayment>().Count());

    private static Outcome Hear(Desk desk, IEvent fact) => (desk.Find<Payment>(fact.OrderId), fact) switch
    {
        (var state, OrderPlaced placed) => Payment.Open(state, placed),
        (var state, OrderShipped shipped) => Payment.Capture(state, shipped),
        (var state, _) => Payment.Void(state, (OrderCancelled)fact),
    };

    private static Outcome Answer(Desk desk, Intent intent) => intent.Answer<Payment>(payment => intent switch
    {
        AuthorizePayment { Token: "declined" } => payment.Refused("card_declined"),
        AuthorizePayment => payment.Granted("charge"),
        CapturePayment => payment.Taken(),
        _ => payment.Lifted(),
    })(desk);
}
