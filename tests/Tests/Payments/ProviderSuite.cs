using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Harness;
using Orderflow.Tests.Decisions;
using Entry = (string Status, decimal Amount, decimal Refunded);

namespace Orderflow.Tests.Payments;

/// <summary>What every provider must do. Each call is made twice, and checked in the provider's own ledger.</summary>
public abstract class ProviderSuite : IAsyncLifetime
{
    private IPaymentProvider _provider = null!;
    private Till _till = null!;

    public async ValueTask InitializeAsync()
    {
        _provider = await OpenAsync();
        _till = new(Till.Using(_provider)) { RepeatsCalls = true };
    }

    public virtual ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        (_provider as IDisposable)?.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task The_total_is_held_once_and_captured_once()
    {
        var order = await _till.PlaceAsync(total: 19.99m);
        await AssertAsync(order, PaymentStatus.Authorized, ("authorized", 19.99m, 0));

        await _till.ShipAsync(order);
        await AssertAsync(order, PaymentStatus.Captured, ("captured", 19.99m, 0));
    }

    [Fact]
    public async Task A_cancelled_orders_hold_is_lifted()
    {
        var order = await _till.PlaceAsync();
        await _till.CancelAsync(order);

        await AssertAsync(order, PaymentStatus.Voided, ("voided", 60, 0));
    }

    [Theory]
    [InlineData("pm_card_visa_chargeDeclined", "card_declined")]
    [InlineData("pm_unknown", "unknown_payment_method")]
    [InlineData("pi_unknown", "unknown_payment_method")]
    public async Task A_bad_card_is_declined_with_its_reason_and_nothing_is_held(string token, string reason)
    {
        var order = await _till.PlaceAsync(token);

        Assert.Empty(_till.Outages);
        Assert.Equal((PaymentStatus.Declined, reason), (_till[order].Status, _till[order].Reason));
        Assert.DoesNotContain(await LedgerAsync(order), entry => entry.Status != "voided");
    }

    [Fact]
    public async Task Equal_partial_refunds_each_count_once_and_the_rest_completes_the_refund()
    {
        var order = await _till.SellAsync();
        await _till.RefundAsync(order, 10.01m);
        await _till.RefundAsync(order, 10.01m);
        await AssertAsync(order, PaymentStatus.Captured, ("captured", 60, 20.02m));

        await _till.RefundAsync(order, null);
        await AssertAsync(order, PaymentStatus.Refunded, ("refunded", 60, 60));
    }

    [Fact]
    public async Task A_hold_lifted_at_the_provider_fails_the_capture()
    {
        var order = await _till.PlaceAsync();
        var release = new VoidPayment(order, ChargeOf(order), WasGranted: true);
        Assert.True(await _provider.VoidAsync(release, $"outside-{order}", TestContext.Current.CancellationToken));

        await _till.ShipAsync(order);

        await AssertAsync(order, PaymentStatus.CaptureFailed, ("voided", 60, 0));
    }

    [Fact]
    public async Task A_cancelled_order_captured_at_the_provider_gets_its_money_back()
    {
        var order = await _till.PlaceAsync();
        await _provider.CaptureAsync(
            new(order, ChargeOf(order), 1), $"outside-{order}", TestContext.Current.CancellationToken);

        await _till.CancelAsync(order);

        await AssertAsync(order, PaymentStatus.Refunded, ("refunded", 60, 60));
    }

    [Fact]
    public async Task A_refund_that_the_provider_refuses_gives_its_amount_back()
    {
        var order = await _till.SellAsync();
        var outside = new RefundPayment(order, ChargeOf(order), Guid.NewGuid(), 50, "GBP");
        await _provider.RefundAsync(outside, $"outside-{order}", TestContext.Current.CancellationToken);

        await _till.RefundAsync(order, 60);
        await _till.RefundAsync(order, 5);

        Assert.Equal(
            [RefundStatus.Failed, RefundStatus.Succeeded],
            _till[order].Refunds.Select(refund => refund.Status));
        await AssertAsync(order, PaymentStatus.Captured, ("captured", 60, 55));
    }

    [Fact]
    public async Task The_first_parcel_captures_what_is_not_cancelled_and_a_later_credit_is_refunded()
    {
        var order = await _till.PlaceAsync();
        Contracts.Credit[] credits = [new(Guid.NewGuid(), 10.01m, null), new(Guid.NewGuid(), 5, "Broken")];
        var tally = new Contracts.Tally(1, [], [], [], 1);
        var shipped = new Contracts.OrderUnitsShipped(order, 3, 60, "GBP", [], tally, credits[..1]);
        var cancelled = new Contracts.OrderUnitsCancelled(order, 4, 60, "GBP", [], tally, credits);

        await _till.RunAsync(Payment.Capture(_till[order], shipped, _till.Desk));
        await _till.RunAsync(Payment.Credit(_till[order], cancelled, _till.Desk));
        await _till.ShipAsync(order);
        await _till.CheckAsync(order);

        await AssertAsync(order, PaymentStatus.Captured, ("captured", 60, 5));
        Assert.Equal(
            (49.99m, 49.99m, 5),
            (_till[order].CapturedAmount, _till[order].Seen!.Received, _till[order].RefundedAmount));
        Assert.Empty(_till.Desk.Listed);
    }

    [Fact]
    public async Task The_hold_is_lifted_if_all_that_ships_is_free()
    {
        var order = await _till.PlaceAsync();
        var shipped = Facts.Shipped with { OrderId = order, Credits = [new(Guid.NewGuid(), 60, null)] };

        await _till.RunAsync(Payment.Capture(_till[order], shipped, _till.Desk));
        await _till.CheckAsync(order);

        await AssertAsync(order, PaymentStatus.Captured, ("voided", 60, 0));
        Assert.Equal(0, _till[order].CapturedAmount);
        Assert.Empty(_till.Desk.Listed);
    }

    protected abstract Task<IPaymentProvider> OpenAsync();

    protected abstract Task<List<Entry>> LedgerAsync(Guid order);

    private Charge ChargeOf(Guid order) => new(_provider.Name, _till[order].ChargeId!);

    private async Task AssertAsync(Guid order, PaymentStatus status, Entry entry)
    {
        Assert.Empty(_till.Outages);
        Assert.Equal(status, _till[order].Status);
        Assert.Equal([entry], await LedgerAsync(order));
    }
}

public sealed class SandboxSuite : ProviderSuite
{
    private readonly Desk _ledger = new();

    internal static SandboxProvider On(Desk ledger) => new(
        (decide, _) =>
        {
            var outcome = decide(ledger);
            ledger.Apply(outcome);
            return Task.FromResult(outcome);
        },
        new(),
        TimeProvider.System);

    protected override Task<IPaymentProvider> OpenAsync() => Task.FromResult<IPaymentProvider>(On(_ledger));

    protected override Task<List<Entry>> LedgerAsync(Guid order) => Task.FromResult<List<Entry>>(
    [
        .. _ledger.All<SandboxCharge>()
            .Where(charge => charge.OrderId == order)
            .Select(charge => (Json.Name(charge.Status), charge.Amount, charge.RefundedAmount)),
    ]);
}

/// <summary>The real SDK against the fake, or against Stripe's test mode if ORDERFLOW_STRIPE_TEST_KEY is set.</summary>
public sealed class StripeSuite : ProviderSuite
{
    private FakeStripe? _fake;
    private StripeSettings _settings = null!;

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        await (_fake?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    protected override async Task<IPaymentProvider> OpenAsync()
    {
        if (Environment.GetEnvironmentVariable("ORDERFLOW_STRIPE_TEST_KEY") is { Length: > 0 } key)
        {
            Assert.True(
                key.Split('_') is ["sk" or "rk", "test", ..],
                "ORDERFLOW_STRIPE_TEST_KEY must be a test key: sk_test_… or rk_test_….");
            _settings = new() { ApiKey = key };
            return new StripeProvider(_settings, TimeProvider.System);
        }

        _fake = await FakeStripe.StartAsync();
        _settings = new() { ApiKey = FakeStripe.ApiKey, ApiBase = _fake.Url };
        return new StripeProvider(_settings, TimeProvider.System);
    }

    protected override async Task<List<Entry>> LedgerAsync(Guid order)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = _fake is null });
        var stripe = new Stripe.StripeClient(
            _settings.ApiKey,
            httpClient: new Stripe.SystemNetHttpClient(http, enableTelemetry: false),
            apiBase: _settings.ApiBase?.AbsoluteUri.TrimEnd('/')).V1;
        List<Entry> entries = [];
        var latest = await stripe.PaymentIntents.ListAsync(new() { Limit = 100 });
        var tagged = latest.Where(intent => intent.Metadata.GetValueOrDefault(StripeProvider.OrderTag) == $"{order}");
        foreach (var intent in tagged)
        {
            var refunds = await stripe.Refunds.ListAsync(new() { PaymentIntent = intent.Id });
            var refunded = refunds.Sum(refund => refund.Amount);
            var status = intent.Status switch
            {
                "requires_capture" => "authorized",
                "canceled" => "voided",
                "succeeded" => refunded == intent.Amount ? "refunded" : "captured",
                var other => other,
            };
            entries.Add((status, intent.Amount / 100m, refunded / 100m));
        }

        return entries;
    }
}
