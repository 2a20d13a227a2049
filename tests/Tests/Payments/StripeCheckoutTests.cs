using Orderflow.Billing;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Payments;

/// <summary>Payments that the shop's checkout has taken with no hold.</summary>
public sealed class StripeCheckoutTests : FakeStripeTest
{
    [Fact]
    public async Task A_payment_that_has_succeeded_pays_for_its_order_and_for_no_other_even_with_the_books_lost()
    {
        var paid = Fake.With(account => account.Pay(6000));

        var order = await Till.PlaceAsync(paid.Id);
        await Till.ShipAsync(order);
        var forgetful = NewTill();
        var second = await forgetful.PlaceAsync(paid.Id);
        await forgetful.CancelAsync(second);

        Assert.Equal(["authorized", "captured"], Published);
        Assert.Equal("used_by_another_order", forgetful[second].Reason);
        Assert.Equal([new(order, "captured", 60)], Fake.Ledger());
    }

    [Theory]
    [InlineData("succeeded", new[] { "processing", "authorized", "captured" })]
    [InlineData("requires_payment_method", new[] { "processing", "declined" })]
    public async Task A_direct_debit_waits_for_the_bank_with_no_outage(string end, string[] events)
    {
        var debit = Fake.With(account => account.Pay(6000, "processing"));
        var order = await Till.PlaceAsync(debit.Id);
        await Till.WaitAsync(order, TimeSpan.FromDays(2));
        Assert.Equal((PaymentStatus.Pending, "processing"), (Till[order].Status, Till[order].Reason));

        debit.Status = end;
        await Till.WaitAsync(order, TimeSpan.FromDays(2));

        Assert.Equal(events, Published);
        Assert.Empty(Till.Outages);
    }

    [Theory]
    [InlineData("succeeded", 6000, "gbp", true)]
    [InlineData("succeeded", 6000, "gbp", false)]
    [InlineData("processing", 6000, "gbp", true)]
    [InlineData("processing", 6000, "gbp", false)]
    [InlineData("succeeded", 5999, "gbp", false)]
    [InlineData("processing", 6001, "gbp", false)]
    [InlineData("succeeded", 7000, "eur", false)]
    public async Task Whenever_an_order_ends_cancelled_its_money_goes_back_once(
        string status, long amount, string currency, bool overtaken)
    {
        var (paid, order) = (Fake.With(account => account.Pay(amount, status, currency)), Guid.NewGuid());
        await (overtaken ? Till.CancelAsync(order) : Task.CompletedTask);
        await Till.PlaceAsync(paid.Id, id: order);
        await Till.CancelAsync(order);

        paid.Status = "succeeded";
        await Till.WaitAsync(order, TimeSpan.FromDays(5));
        await Till.CheckAsync(order);

        Assert.Equal(amount, Assert.Single(Fake.With(account => account.Refunds)).Amount);
        Assert.Equal(currency == "gbp" ? amount / 100m : 0, Till[order].RefundedAmount);
        Assert.Empty(Till.Outages);
        Assert.Empty(Till.Desk.Listed);
    }

    [Fact]
    public async Task Money_that_version_1_0_left_with_the_shop_is_listed_and_not_touched()
    {
        var paid = Fake.With(account => account.Pay(6000));
        var old = new Payment
        {
            OrderId = Facts.Id,
            Amount = 60,
            Currency = "GBP",
            Provider = ProviderName.Stripe,
            ChargeId = paid.Id,
            Status = PaymentStatus.Declined,
            Reason = "already_captured",
            Ending = Settlement.Void,
        };

        await Till.RunAsync(old.Check());

        Assert.Equal(["money_kept"], Till.Desk.Listed);
        Assert.Empty(Fake.With(account => account.Refunds));
    }
}
