using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Payments;

/// <summary>An API key that may be wrong, and an idempotency key that Stripe has forgotten.</summary>
public sealed class StripeKeyTests : FakeStripeTest
{
    [Theory]
    [InlineData("pm_card_visa")]
    [InlineData("pi_")]
    public async Task A_key_of_the_wrong_mode_is_an_outage_and_no_decline(string token)
    {
        token += token == "pi_" ? Fake.With(account => account.Hold(6000)).Id[3..] : "";
        Fake.With(account => account.IsOtherMode = true);
        var order = await Till.PlaceAsync(token);
        Assert.Empty(Published);
        Assert.Contains("test or live", Assert.Single(Till.Outages).Message);

        Fake.With(account => account.IsOtherMode = false);
        await Till.RunAsync();

        Assert.Equal(PaymentStatus.Authorized, Till[order].Status);
    }

    [Fact]
    public async Task An_unknown_id_is_declined_once_the_key_has_found_a_later_orders()
    {
        var order = await Till.PlaceAsync("pi_3NoSuchPaymentIntent0000");
        Assert.Equal(PaymentStatus.Pending, Till[order].Status);

        await NewTill().PlaceAsync(Fake.With(account => account.Hold(6000)).Id);
        await Till.RunAsync();

        Assert.Equal((PaymentStatus.Declined, "unknown_payment_method"), (Till[order].Status, Till[order].Reason));
    }

    [Fact]
    public async Task An_authorisation_from_an_old_backup_finds_its_charge_when_Stripe_has_forgotten_the_key()
    {
        var order = await Till.SellAsync();
        Fake.ForgetKeys();

        var restored = NewTill();
        await restored.RunAsync(
            Payment.Open(null, Facts.Placed with { OrderId = order, PlacedAt = Clock.Now.AddDays(-3) }));

        Assert.Equal(PaymentStatus.Captured, restored[order].Status);
        Assert.Equal([new(order, "captured", 60)], Fake.Ledger());
    }
}
