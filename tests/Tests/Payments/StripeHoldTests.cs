using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;

namespace Orderflow.Tests.Payments;

/// <summary>Holds that are about to expire, or that end at Stripe.</summary>
public sealed class StripeHoldTests : FakeStripeTest
{
    [Theory]
    [InlineData(true, "captured", 0)]
    [InlineData(false, "refunded", 60)]
    public async Task A_hold_is_captured_a_day_before_its_own_end(bool ships, string end, int refunded)
    {
        var order = await Till.PlaceAsync();
        Latest.CaptureBefore = Clock.Now.AddHours(114);
        await Till.WaitAsync(order);
        await Till.WaitAsync(order, TimeSpan.FromHours(89));
        Assert.Equal("requires_capture", Latest.Status);

        await Till.WaitAsync(order, TimeSpan.FromHours(2));
        Assert.Equal(["authorized", "captured"], Published);
        await (ships ? Till.ShipAsync(order) : Till.CancelAsync(order));

        Assert.Equal([new(order, end, 60, refunded)], Fake.Ledger());
    }

    [Fact]
    public async Task A_refused_early_capture_holds_the_goods_until_a_retry_works()
    {
        var order = await Till.PlaceAsync();
        Fake.With(account => account.DeclinesCaptures = true);
        await Till.WaitAsync(order, TimeSpan.FromDays(6.5));
        await Till.WaitAsync(order);
        Assert.Equal(["payment_lost"], Till.Desk.Listed);

        Fake.With(account => account.DeclinesCaptures = false);
        await Till.RunAsync(Till[order].RetryCapture());
        await Till.WaitAsync(order);

        Assert.Equal(["authorized", "lost", "captured", "recovered"], Published);
        Assert.Empty(Till.Desk.Listed);
    }

    [Fact]
    public async Task A_hold_counts_as_dead_at_its_end_even_if_Stripe_cannot_be_asked()
    {
        var order = await Till.PlaceAsync();
        await Till.WaitAsync(order);
        Fake.Fault = _ => StripeFault.Forbidden;

        await Till.WaitAsync(order, TimeSpan.FromDays(6.5));
        Assert.Equal(["authorized"], Published);
        await Till.WaitAsync(order, TimeSpan.FromDays(1));

        Assert.Equal(new PaymentLost(order, 1, "authorization_expired"), Till.Desk.Announced[^1]);
    }

    [Theory]
    [InlineData(true, new[] { "shipped_unpaid" })]
    [InlineData(false, new string[0])]
    public async Task A_hold_that_ends_at_Stripe_is_listed_until_the_order_is_cancelled(
        bool shipsAnyway, string[] listed)
    {
        var order = await Till.PlaceAsync();
        Latest.Expire();
        await Till.CheckAsync(order);
        Assert.Equal(["authorized", "voided", "lost"], Published);
        Assert.Equal(["payment_lost"], Till.Desk.Listed);

        await (shipsAnyway ? Till.ShipAsync(order) : Till.CancelAsync(order));
        await Till.WaitAsync(order);

        Assert.Equal(listed, Till.Desk.Listed);
    }
}
