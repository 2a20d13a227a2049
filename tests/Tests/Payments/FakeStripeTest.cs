using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;

namespace Orderflow.Tests.Payments;

/// <summary>Runs Billing's decisions and the real SDK against a fake Stripe. Every call is made twice.</summary>
public abstract class FakeStripeTest : IAsyncLifetime
{
    private StripeProvider _provider = null!;

    private protected FakeStripe Fake { get; private set; } = null!;

    private protected Till Till { get; private set; } = null!;

    private protected FakeIntent Latest => Fake.With(account => account.Intents[^1]);

    /// <summary>The names of the published events without "payment.". Changes of the balance are left out.</summary>
    private protected string[] Published =>
    [
        .. Till.Desk.Announced
            .Where(published => published is not PaymentBalanceChanged)
            .Select(published => EventTypes.NameOf(published.GetType())["payment.".Length..]),
    ];

    public async ValueTask InitializeAsync()
    {
        Fake = await FakeStripe.StartAsync();
        _provider = new(new() { ApiKey = FakeStripe.ApiKey, ApiBase = Fake.Url }, TimeProvider.System);
        Till = NewTill();
    }

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        _provider.Dispose();
        return Fake.DisposeAsync();
    }

    /// <summary>A Billing with no rows, on the same Stripe account.</summary>
    private protected Till NewTill() => new(Till.Using(_provider)) { RepeatsCalls = true };
}
