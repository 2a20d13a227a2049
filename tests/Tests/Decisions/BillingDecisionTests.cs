using CsCheck;
using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Contracts;

namespace Orderflow.Tests.Decisions;

public class BillingDecisionTests
{
    private static readonly Payment Paid = new()
    {
        OrderId = Facts.Id,
        Amount = 60,
        Currency = "GBP",
        Status = PaymentStatus.Captured,
        Ending = Settlement.Capture,
        Provider = ProviderName.Sandbox,
        ChargeId = "charge",
    };

    [Theory]
    [InlineData("pm_card_visa", 1)]
    [InlineData("external", 0)]
    public void A_shipped_order_is_charged_once_in_any_order(string method, int calls) =>
        InEveryOrder([PlacedWith(method), Facts.Shipped], desk =>
        {
            IEvent[] events = [new PaymentAuthorized(Facts.Id, 60, "GBP"), new PaymentCaptured(Facts.Id, 60, "GBP")];
            Assert.Equal(PaymentStatus.Captured, StatusOf(desk));
            Assert.Equal(events, desk.Announced);
            Assert.Equal((calls, calls, 0), Calls(desk));
        });

    [Fact]
    public void A_cancelled_order_leaves_no_hold_in_any_order() =>
        InEveryOrder([Facts.Placed, Facts.Cancelled], desk =>
        {
            Assert.Equal(PaymentStatus.Voided, StatusOf(desk));
            Assert.Contains(Calls(desk), new[] { (0, 0, 0), (1, 0, 1) });
        });

    [Fact]
    public void A_declined_order_is_never_captured_or_voided() =>
        InEveryOrder([PlacedWith("declined"), Facts.Cancelled], desk =>
        {
            Assert.Contains(StatusOf(desk), new[] { PaymentStatus.Declined, PaymentStatus.Voided });
            Assert.Contains(Calls(desk), new[] { (0, 0, 0), (1, 0, 0) });
        });

    [Fact]
    public void A_copy_from_the_history_has_no_token_and_never_spoils_the_original() =>
        InEveryOrder([Facts.Placed, PlacedWith(null), Facts.Shipped], desk =>
            Assert.Equal((PaymentStatus.Captured, (1, 1, 0)), (StatusOf(desk), Calls(desk))));

    [Theory]
    [InlineData("pi_checkout")]
    [InlineData("pi_declined")]
    public void A_checkouts_hold_is_lifted_once_when_its_order_is_cancelled_in_any_order(string token) =>
        InEveryOrder([PlacedWith(token), PlacedWith(null), Facts.Cancelled], desk =>
            Assert.Equal(token, Assert.Single(desk.Intended.OfType<VoidPayment>()).Charge.Id));

    [Fact]
    public void Another_orders_hold_is_neither_accepted_nor_lifted_in_any_order() => InEveryOrder(
        [PlacedWith("pi_taken"), Facts.Cancelled],
        start: [new ChargeClaim("pi_taken", Guid.NewGuid())],
        check: desk =>
        {
            Assert.Empty(desk.Announced.OfType<PaymentAuthorized>());
            Assert.Equal((1, 0, 0), Calls(desk));
        });

    [Fact]
    public void A_late_refusal_of_the_first_capture_does_not_fail_the_retry()
    {
        var authorized = Paid with { Status = PaymentStatus.Authorized };
        var firstRefusal = new CaptureRefused(Attempt: 1, "capture_declined");

        var retry = authorized.Handle(firstRefusal, new Desk()).State.RetryCapture();

        Assert.Equal(2, Assert.IsType<CapturePayment>(Assert.Single(retry.Intents)).Attempt);
        Assert.Empty(retry.State.RetryCapture().Intents);
        Assert.Equal(retry.State, retry.State.Handle(firstRefusal, new Desk()).State);
        Assert.Equal(409, (authorized with { Ending = null }).RetryCapture().Refusal?.Status);
    }

    [Fact]
    public void Refunds_go_one_at_a_time_never_exceed_the_capture_and_count_once_however_answers_land()
    {
        var stepLists = Gen.Select(Gen.Int[0, 3], Gen.Int[1, 40]).Array[1, 30];
        stepLists.Sample(seed: "0000000000aa", iter: 300, threads: 1, assert: steps =>
        {
            var desk = new Desk(Paid);
            foreach (var (kind, number) in steps)
            {
                var payment = desk.Find<Payment>(Facts.Id)!;
                var call = desk.Intended.Count == 0 ? null : (RefundPayment)desk.Intended[number % desk.Intended.Count];
                desk.Apply((kind, call) switch
                {
                    (2, not null) => payment.RefundSucceeded(call.RefundId),
                    (3, not null) => payment.RefundFailed(call.RefundId, "refund_declined"),
                    _ => payment.Refund(Guid.NewGuid(), number > 35 ? null : number, null, default),
                });

                var after = desk.Find<Payment>(Facts.Id)!;
                var pending = after.Refunds.Count(refund => refund.Status == RefundStatus.Pending);
                var notFailed = after.Refunds.Where(refund => refund.Status != RefundStatus.Failed);
                var published = desk.Announced.OfType<PaymentRefunded>();
                Assert.InRange(notFailed.Sum(refund => refund.Amount), 0, 60);
                Assert.Equal(after.Refunds.Count - pending + Math.Min(pending, 1), desk.Intended.Count);
                Assert.Equal(after.RefundedAmount, published.Sum(refunded => refunded.Amount));
                Assert.Equal(after.RefundedAmount == 60, after.Status == PaymentStatus.Refunded);
            }
        });
    }

    [Theory]
    [InlineData(0, "Returned")]
    [InlineData(60, Credit.ChangedInShop)]
    public void A_free_order_or_one_that_its_shop_has_refunded_is_refunded_once_with_no_call(int total, string reason)
    {
        var withoutCharge = Paid with { Amount = total, Provider = null, ChargeId = null };

        var refunded = withoutCharge.Refund(Facts.Id, null, reason, default);

        Assert.Equal([new PaymentRefunded(Facts.Id, Facts.Id, total, total, "GBP", reason)], refunded.Events);
        Assert.Empty(refunded.Intents);
        Assert.Equal(409, refunded.State.Refund(Guid.NewGuid(), null, null, default).Refusal?.Status);
    }

    [Fact]
    public void An_external_order_is_refunded_only_when_staff_confirm_it_and_only_once()
    {
        var asked = (Paid with { Provider = null, ChargeId = null }).Refund(Facts.Id, null, "Returned", default);
        var confirmed = asked.State.ConfirmRefund(Facts.Id, new Desk());

        Assert.Equal([new PaymentRefundPending(Facts.Id, Facts.Id, 60, "GBP", "Returned")], asked.Events);
        Assert.Empty(asked.Intents);
        Assert.Equal(409, asked.State.Refund(Guid.NewGuid(), null, null, default).Refusal?.Status);
        Assert.Equal([new PaymentRefunded(Facts.Id, Facts.Id, 60, 60, "GBP", "Returned")], confirmed.Events);
        Assert.Empty(confirmed.State.ConfirmRefund(Facts.Id, new Desk()).Events);
        Assert.Equal(409, confirmed.State.WithdrawRefund(Facts.Id, new Desk()).Refusal?.Status);
    }

    private static OrderPlaced PlacedWith(string? method) => Facts.Placed with { PaymentMethod = method };

    private static PaymentStatus StatusOf(Desk desk) => desk.Find<Payment>(Facts.Id)!.Status;

    private static (int Authorize, int Capture, int Void) Calls(Desk desk) => (
        desk.Intended.OfType<AuthorizePayment>().Count(),
        desk.Intended.OfType<CapturePayment>().Count(),
        desk.Intended.OfType<VoidPayment>().Count());

    private static void InEveryOrder(IEvent[] events, Action<Desk> check, Row[]? start = null) =>
        Desk.InEveryOrder(events, Handle, check, Answer, start);

    private static Outcome Handle(Desk desk, IEvent fact) => (desk.Find<Payment>(fact.OrderId), fact) switch
    {
        (var state, OrderPlaced placed) => Payment.Open(state, placed),
        (var state, OrderShipped shipped) => Payment.Capture(state, shipped, desk),
        (var state, _) => Payment.Void(state, (OrderCancelled)fact),
    };

    private static Outcome Answer(Desk desk, Intent intent) =>
        intent.Answer<Payment>(payment => payment.Handle(ResultOf(intent, payment), desk))(desk);

    private static CallResult ResultOf(Intent intent, Payment payment) => intent switch
    {
        AuthorizePayment { Charge: null } first when AuthorizePayment.IsHold(first.Token) =>
            new ChargeIdentified(new(ProviderName.Stripe, first.Token), first),
        AuthorizePayment { Token: "declined" or "pi_declined" } => new ChargeDeclined("card_declined"),
        AuthorizePayment request => new HoldPlaced(request.Charge ?? new(ProviderName.Sandbox, "charge")),
        CapturePayment => new MoneyCaptured(payment.Owed),
        _ => new HoldReleased(),
    };
}
