using Orderflow.Billing;
using Orderflow.Contracts;

namespace Orderflow.Tests.Payments;

/// <summary>Captures, refunds and disputes that happen at Stripe with no call from Billing.</summary>
public sealed class StripeChangeTests : FakeStripeTest
{
    [Fact]
    public async Task A_pending_refund_holds_up_no_other_and_one_that_fails_after_success_is_owed_again()
    {
        var order = await Till.SellAsync();
        Fake.With(account => account.RefundStatus = "pending");
        await Till.RefundAsync(order, 20);
        Fake.With(account => account.RefundStatus = "succeeded");
        await Till.RefundAsync(order, 40);
        var refunds = Fake.With(account => account.Refunds);

        refunds[0].Status = "succeeded";
        await Till.WaitAsync(order);
        Assert.Equal(PaymentStatus.Refunded, Till[order].Status);
        refunds[1].Status = "failed";
        await Till.CheckAsync(order);

        Assert.Equal(["authorized", "captured", "refund_pending", "refunded", "refunded", "refund_failed"], Published);
        Assert.Equal((PaymentStatus.Captured, 20m), (Till[order].Status, Till[order].RefundedAmount));
        Assert.Equal(["refund_failed"], Till.Desk.Listed);
        await Till.RefundAsync(order, null);
        await Till.WaitAsync(order);
        Assert.Empty(Till.Desk.Listed);
        Assert.Empty(Till.Outages);
    }

    [Fact]
    public async Task The_books_follow_a_partial_capture_and_a_refund_in_the_dashboard()
    {
        var order = await Till.PlaceAsync();
        (Latest.Status, Latest.PartCaptured) = ("succeeded", 4500);
        Fake.With(account => account.RefundInDashboard(Latest, 550));

        await Till.CheckAsync(order);
        await Till.CheckAsync(order);
        Assert.Equal(
            (45m, 5.50m, "partly_captured"),
            (Till[order].CapturedAmount, Till[order].RefundedAmount, Till[order].Shortfall));
        await Till.ShipAsync(order);
        await Till.WaitAsync(order);

        Assert.Equal(["partly_captured"], Till.Desk.Listed);
        Assert.Equal(409, Till[order].Refund(Guid.NewGuid(), 39.51m, null, default).Refusal?.Status);
    }

    [Theory]
    [InlineData("won", new string[0])]
    [InlineData("lost", new[] { "disputed" })]
    public async Task A_dispute_is_listed_unless_it_is_won(string end, string[] listed)
    {
        var order = await Till.SellAsync();
        var dispute = Fake.With(account => account.Dispute(Latest));
        await Till.CheckAsync(order);
        await Till.CheckAsync(order);
        Assert.Equal(["disputed"], Till.Desk.Listed);

        dispute.Status = end;
        await Till.CheckAsync(order);

        Assert.Equal(["open", end], Till.Desk.Announced.OfType<PaymentDisputed>().Select(disputed => disputed.Status));
        Assert.Equal(listed, Till.Desk.Listed);
    }
}
