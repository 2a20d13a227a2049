using Orderflow.Billing;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Payments;

namespace Orderflow.Tests.Money;

public sealed class StripeLedgerTests
{
    [Fact]
    public async Task The_ledger_follows_stripe_through_a_pending_refund_one_from_the_dashboard_and_a_late_failure()
    {
        await using var fake = await FakeStripe.StartAsync();
        using var stripe = new StripeProvider(
            new() { ApiKey = FakeStripe.ApiKey, ApiBase = fake.Url }, TimeProvider.System);
        var till = new Till(Till.Using(stripe));
        var order = await till.SellAsync();

        void AssertBooks(decimal toRefund, params (EntryType, decimal)[] entries)
        {
            var ledger = Ledger.Of(till[order]).Select(entry => (entry.Type, Gross: entry.Taxes.Sum(part => part.Gross))).ToList();
            var refundedAtStripe = fake.With(account => account.Refunds.Where(refund => refund.Status != "failed").Sum(refund => refund.Amount)) / 100m;
            Assert.Equal(entries.Order(), ledger.Order());
            Assert.Equal(60 - refundedAtStripe, ledger.Sum(entry => entry.Gross));
            Assert.Equal(toRefund, till.Desk.Announced.OfType<PaymentBalanceChanged>().Last().Balance.ToRefund);
        }

        // Stripe takes a refund from the shop's balance as soon as it accepts it.
        fake.With(account => account.RefundStatus = "pending");
        await till.RefundAsync(order, 20);
        AssertBooks(toRefund: 20, (EntryType.Capture, 60), (EntryType.Refund, -20));

        fake.With(account => account.RefundStatus = "succeeded");
        fake.With(account => account.Refunds[0].Status = "succeeded");
        fake.With(account => account.RefundInDashboard(account.Intents[^1], 500));
        await till.CheckAsync(order);
        AssertBooks(toRefund: 0, (EntryType.Capture, 60), (EntryType.Refund, -20), (EntryType.Refund, -5));

        // A failure a month later is an entry of that month, and the earlier ones stay.
        var closedMonth = Ledger.Of(till[order]).Select(entry => (entry.Type, entry.At)).ToList();
        till.Desk.TimePassed += TimeSpan.FromDays(35);
        fake.With(account => account.Refunds[0].Status = "failed");
        await till.CheckAsync(order);
        AssertBooks(toRefund: 20, (EntryType.Capture, 60), (EntryType.Refund, -20), (EntryType.Refund, -5), (EntryType.RefundReversal, 20));
        var later = Ledger.Of(till[order]);
        Assert.Equal(closedMonth, later.SkipLast(1).Select(entry => (entry.Type, entry.At)));
        Assert.Equal(35, (later[^1].At - later[0].At).Days);
    }
}
