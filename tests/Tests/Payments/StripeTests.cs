using System.Globalization;
using Orderflow.Billing;
using Orderflow.Harness;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Payments;

/// <summary>What only Stripe does, always against the fake.</summary>
public sealed class StripeTests : IAsyncLifetime
{
    private FakeStripe _fake = null!;
    private StripeProvider _stripe = null!;
    private Till _till = null!;

    public static MatrixTheoryData<string, StripeFault, bool> Faults { get; } = new(
        ["read", "create", "confirm", "capture", "cancel", "refund"],
        Enum.GetValues<StripeFault>()[1..],
        [false, true]);

    public async ValueTask InitializeAsync()
    {
        _fake = await FakeStripe.StartAsync();
        _stripe = new(new() { ApiKey = FakeStripe.ApiKey, ApiBase = _fake.Url }, TimeProvider.System);
        _till = new(Till.Using(_stripe));
    }

    public ValueTask DisposeAsync()
    {
        _stripe.Dispose();
        return _fake.DisposeAsync();
    }

    [Theory]
    [InlineData("cus_owner", null)]
    [InlineData("cus_nobody", "unknown_customer")]
    [InlineData(null, "parameter_missing")]
    public async Task A_saved_card_is_charged_only_with_its_customer(string? customer, string? refusal)
    {
        _fake.With(account => account.SavedCards["pm_card_saved"] = "cus_owner");

        await _till.RunAsync(
            Payment.Open(null, Facts.Placed with { PaymentMethod = "pm_card_saved", PaymentCustomer = customer }));

        Assert.Equal(
            (refusal is null ? PaymentStatus.Authorized : PaymentStatus.Declined, refusal),
            (_till[Facts.Id].Status, _till[Facts.Id].Reason));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public async Task A_fault_at_any_step_moves_the_money_once(string step, StripeFault fault, bool aDayPasses)
    {
        _fake.FailOnce(step, fault);
        var (sold, cancelled) = (Guid.NewGuid(), Guid.NewGuid());
        Func<Task>[] actions =
        [
            () => _till.PlaceAsync(id: sold),
            () => _till.ShipAsync(sold),
            () => _till.PlaceAsync(id: cancelled),
            () => _till.CancelAsync(cancelled),
            () => _till.RefundAsync(sold, 10),
        ];
        foreach (var act in actions)
        {
            await act();
            if (aDayPasses)
            {
                _fake.ForgetKeys();
            }

            await _till.RunAsync();
        }

        // A refund is never sent under a second key, so this one alone has to wait out the first.
        var waits = (step, fault, aDayPasses) is ("refund", StripeFault.ErrorBeforeEffect, false);
        Assert.Equal(waits ? 0 : 10, _till[sold].RefundedAmount);
        _fake.ForgetKeys();
        await _till.RunAsync();

        Assert.True(_till.Outages.Count + _fake.LostReplies > 0, "The fault never struck.");
        Assert.Equal(
            (PaymentStatus.Captured, 10m, PaymentStatus.Voided),
            (_till[sold].Status, _till[sold].RefundedAmount, _till[cancelled].Status));
        Assert.Equal([new(sold, "captured", 60, 10), new(cancelled, "voided", 60)], _fake.Ledger());
        Assert.False(_fake.SawTelemetry);
    }

    [Theory]
    [InlineData("19.99", "GBP", 1999)]
    [InlineData("1000", "JPY", 1000)]
    [InlineData("500", "ISK", 50000)]
    [InlineData("5000", "UGX", 500000)]
    [InlineData("175.50", "HUF", 17550)]
    [InlineData("5.120", "KWD", 5120)]
    [InlineData("4000.00", "MGA", 4000)]
    public async Task An_amount_is_sent_in_the_minor_units_of_Stripe(string total, string currency, long sent)
    {
        var order = await _till.PlaceAsync(
            total: decimal.Parse(total, CultureInfo.InvariantCulture), currency: currency);

        Assert.Equal(
            (PaymentStatus.Authorized, sent),
            (_till[order].Status, _fake.With(account => account.Intents.Single().Amount)));
    }

    [Theory]
    [InlineData("pm_card_visa", "5.124", "KWD", "amount_not_expressible")]
    [InlineData("pm_card_visa", "4000.20", "MGA", "amount_not_expressible")]
    [InlineData("pm_card_visa", "0.29", "GBP", "amount_too_small")]
    [InlineData("pm_card_visa", "1000000.00", "GBP", "amount_too_large")]
    [InlineData("pm_card_authenticationRequired", "5.00", "GBP", "authentication_required")]
    [InlineData("pm_card_visa_chargeDeclinedInsufficientFunds", "5.00", "GBP", "insufficient_funds")]
    public async Task What_Stripe_cannot_charge_is_declined_with_its_reason(
        string token, string total, string currency, string reason)
    {
        var order = await _till.PlaceAsync(token, decimal.Parse(total, CultureInfo.InvariantCulture), currency);

        Assert.Equal((PaymentStatus.Declined, reason), (_till[order].Status, _till[order].Reason));
        Assert.Empty(_fake.Ledger());
    }

    [Fact]
    public async Task A_wrong_key_is_an_outage_that_names_the_setting_and_not_the_key()
    {
        var settings = new StripeSettings { ApiKey = "sk_test_wrong", ApiBase = _fake.Url };
        using var wrong = new StripeProvider(settings, TimeProvider.System);
        _till.Calls = Till.Using(wrong);
        var order = await _till.PlaceAsync();

        Assert.Equal((PaymentStatus.Pending, 1), (_till[order].Status, _fake.Requests));
        Assert.Contains("Billing__Stripe__ApiKey", Assert.Single(_till.Outages).Message);
        Assert.DoesNotContain("sk_test", _till.Outages[0].ToString());
        _till.Calls = Till.Using(_stripe);
        await _till.RunAsync();
        Assert.Equal(PaymentStatus.Authorized, _till[order].Status);
    }

    [Fact]
    public async Task An_expired_hold_fails_the_capture_and_a_declined_capture_can_be_retried()
    {
        var (expired, declined) = (await _till.PlaceAsync(), await _till.PlaceAsync());
        _fake.With(account => account.Intents[0].Status = "canceled");
        _fake.With(account => account.Intents[0].CancellationReason = "automatic");
        _fake.With(account => account.DeclinesCaptures = true);
        await _till.ShipAsync(expired);
        await _till.ShipAsync(declined);
        Assert.Equal(
            (PaymentStatus.CaptureFailed, "authorization_expired"),
            (_till[expired].Status, _till[expired].Reason));
        Assert.Equal((PaymentStatus.CaptureFailed, "card_declined"), (_till[declined].Status, _till[declined].Reason));

        _fake.With(account => account.DeclinesCaptures = false);
        await _till.RunAsync(_till[declined].RetryCapture());

        Assert.Equal((PaymentStatus.Captured, "captured"), (_till[declined].Status, _fake.Ledger()[1].Status));
    }

    [Theory]
    [InlineData("succeeded", RefundStatus.Succeeded)]
    [InlineData("failed", RefundStatus.Failed)]
    public async Task A_pending_refund_is_followed_to_its_end_however_far_down_the_list(string end, RefundStatus status)
    {
        var order = await _till.SellAsync();
        _fake.With(account => account.RefundStatus = "pending");
        await _till.RefundAsync(order, 10);
        Assert.Equal(RefundStatus.Pending, _till[order].Refunds[0].Status);

        _fake.With(account =>
        {
            var others = Enumerable.Range(0, 120)
                .Select(number => account.Refunds[0] with { Id = $"re_{number}", Amount = 1, Metadata = [] })
                .ToList();
            account.Refunds.AddRange(others);
            return account.Refunds[0].Status = end;
        });
        _fake.ForgetKeys();
        await _till.WaitAsync(order);

        Assert.Empty(_till.Outages);
        Assert.Equal((status, 121), (_till[order].Refunds[0].Status, _fake.With(account => account.Refunds.Count)));
    }

    [Theory]
    [InlineData(5999, "gbp", "requires_capture", "amount_mismatch", "canceled")]
    [InlineData(6000, "eur", "requires_capture", "currency_mismatch", "canceled")]
    [InlineData(6000, "gbp", "requires_action", "authentication_required", "canceled")]
    [InlineData(6000, "gbp", "requires_confirmation", "not_authorized", "canceled")]
    public async Task A_checkouts_intent_that_does_not_fit_is_declined_and_not_left_held(
        long amount, string currency, string status, string reason, string end)
    {
        var hold = _fake.With(account => account.Hold(amount, currency));
        hold.Status = status;

        var order = await _till.PlaceAsync(hold.Id);

        Assert.Equal((PaymentStatus.Declined, reason, end), (_till[order].Status, _till[order].Reason, hold.Status));
    }

    [Fact]
    public async Task A_checkouts_hold_is_lifted_when_the_cancellation_overtakes_the_order()
    {
        var (hold, order) = (_fake.With(account => account.Hold(6000)), Guid.NewGuid());

        await _till.CancelAsync(order);
        await _till.PlaceAsync(hold.Id, id: order);

        Assert.Equal((PaymentStatus.Voided, "canceled"), (_till[order].Status, hold.Status));
    }

    [Fact]
    public async Task A_payment_stays_with_its_provider_when_the_setting_changes()
    {
        var sandbox = SandboxSuite.On(new Desk());
        var real = await _till.PlaceAsync();
        _till.Calls = Till.Using(sandbox);
        var pretended = await _till.PlaceAsync();

        await _till.ShipAsync(real);
        Assert.Equal(PaymentStatus.Authorized, _till[real].Status);
        Assert.Contains("Billing__Stripe__ApiKey", Assert.Single(_till.Outages).Message);

        _till.Calls = Till.Using(sandbox, _stripe);
        await _till.RunAsync();
        _till.Calls = Till.Using(_stripe, sandbox);
        await _till.ShipAsync(pretended);
        await _till.RefundAsync(pretended, null);

        Assert.Equal((PaymentStatus.Captured, PaymentStatus.Refunded), (_till[real].Status, _till[pretended].Status));
        Assert.Equal([new(real, "captured", 60)], _fake.Ledger());
    }
}
