using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Harness;

namespace Orderflow.Tests.Payments;

/// <summary>Stripe's events and their signatures.</summary>
public sealed class StripeEventTests : FakeStripeTest
{
    [Theory]
    [InlineData(true, "charged_twice")]
    [InlineData(false, "unknown_charge")]
    public async Task A_charge_that_bears_an_orders_id_and_is_not_in_its_books_is_listed_until_it_is_undone(
        bool isKnown, string kind)
    {
        var order = isKnown ? await Till.SellAsync() : Guid.NewGuid();
        var stray = Fake.With(account => account.Hold(6000));
        var stripeEvent = new StripeEvent("evt_1", stray.Id, order);

        await Till.RunAsync(stripeEvent.Handle(Till.Desk));
        Assert.Equal([kind], Till.Desk.Listed);
        stray.Status = "canceled";
        await Till.RunAsync(stripeEvent.Handle(Till.Desk));

        Assert.Empty(Till.Desk.Listed);
        Assert.Same(Outcome.Nothing, (stripeEvent with { TaggedOrder = null }).Handle(Till.Desk));
    }

    [Fact]
    public async Task The_sdk_reads_theFakes_webhooks_and_only_a_fresh_signature_of_a_known_secret_counts()
    {
        await Till.SellAsync();
        var body = Fake.Webhooks()[0];
        bool Counts(string header, string? sent = null) =>
            StripeWebhooks.IsSigned(sent ?? body, header, ["whsec_older", FakeStripe.WebhookSecret]);

        var read = Stripe.EventUtility.ConstructEvent(
            body, FakeStripe.Sign(body), FakeStripe.WebhookSecret, throwOnApiVersionMismatch: false);

        Assert.Equal(("payment_intent.succeeded", Latest.Id), (read.Type, ((Stripe.PaymentIntent)read.Data.Object).Id));
        Assert.True(Counts(FakeStripe.Sign(body, "whsec_older")));
        Assert.True(Counts(FakeStripe.Sign(body).Replace(",v1=", ",v1=00,v1=")));
        Assert.False(Counts(FakeStripe.Sign(body), body + " "));
        Assert.All(
            [
                FakeStripe.Sign(body, "whsec_other"),
                FakeStripe.Sign(body, age: TimeSpan.FromMinutes(6)),
                "", "t", "t=,v1=", "t=x,v1=00", "v1=00", "t=99999999999999999999,v1=00",
            ],
            header => Assert.False(Counts(header)));
    }
}
