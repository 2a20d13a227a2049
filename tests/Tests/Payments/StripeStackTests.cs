using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Payments;

public sealed class StripeStackTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public Task A_day_of_orders_balances_against_the_ledger_of_Stripe_when_one_reply_in_ten_is_lost() =>
        WithStripeAsync(async stripe =>
        {
            var (random, requests) = (new Random(20_101_201), 0);
            stripe.Fault = _ => ++requests % 10 == 0 ? StripeFault.LostReply : StripeFault.None;
            var sku = await NewSkuAsync(1000);
            var day = Enumerable.Range(0, 40)
                .Select(_ => OrderOf(new Line(sku, random.Next(1, 9), random.Next(100, 9999) / 100m)))
                .ToList();

            var orders = await AtOnceAsync(day.Count, async number =>
            {
                var order = await PlaceAsync(day[number]);
                await ReadyToDispatchAsync(order);
                var ships = number % 8 != 0;
                (await (ships ? DispatchAsync(order) : CancelAsync(order))).EnsureSuccess();
                if (number % 8 == 1)
                {
                    await Eventually.GetAsync(
                        () => Api.PaymentAsync(order.Id), payment => payment?.Status == "captured");
                    (await Api.PostAsync($"payments/{order.Id}/refunds", new { amount = "0.99" })).EnsureSuccess();
                    await Eventually.GetAsync(
                        () => Api.PaymentAsync(order.Id), payment => payment?.RefundedAmount == 0.99m);
                }

                return order with { MustShip = ships };
            });

            await AuditAsync(orders);
            var books = await Books.FetchAsync(Api) with { Charges = stripe.Ledger(), HasStripeLedger = true };
            Assert.Empty(Auditor.Check(books, new(orders, new Dictionary<string, long>())));
            Assert.Equal(
                orders.Where(order => order.MustShip).Sum(order => order.Total),
                books.Charges.Where(charge => charge.Status == "captured").Sum(charge => charge.Amount));
            Assert.InRange(stripe.LostReplies, 20, 40);
            Assert.DoesNotMatch(
                "pm_card|pi_[0-9a-f]{32}|sk_test",
                await File.ReadAllTextAsync(Stack["Billing"].LogFile));
        });

    [Fact]
    public Task Of_ten_orders_that_race_for_one_checkouts_hold_one_is_paid_and_none_lifts_it() =>
        WithStripeAsync(async stripe =>
        {
            var (sku, hold) = (await NewSkuAsync(10), stripe.With(account => account.Hold(750)));

            var orders = await AtOnceAsync(10, _ => PlaceAsync(OrderOf(sku, token: hold.Id)));
            var ended = await Eventually.GetAsync(
                OwnOrdersAsync, seen => seen.Count(order => order.Status == "cancelled") == 9);
            var paid = ended.Single(seen => seen.Status != "cancelled");
            await DispatchAndAuditAsync(orders.Single(order => order.Id == paid.Id));
            await AuditAsync(orders);

            Assert.Equal("succeeded", stripe.With(_ => hold.Status));
            foreach (var order in orders)
            {
                Assert.DoesNotContain(hold.Id, (await Api.GetAsync($"payments/{order.Id}")).EnsureSuccess().Body);
                Assert.DoesNotContain(hold.Id, (await Api.GetAsync($"orders/{order.Id}/events")).EnsureSuccess().Body);
            }
        });

    private async Task WithStripeAsync(Func<FakeStripe, Task> test)
    {
        await using var stripe = await FakeStripe.StartAsync();
        try
        {
            await Stack["Billing"].RestartAsync(stripe.Settings);
            await Eventually.GetAsync(
                () => Api.GetAsync("payments/provider"), reply => reply.Body == """{"name":"stripe"}""");
            await test(stripe);
        }
        finally
        {
            await Stack["Billing"].StopAsync();
        }
    }
}
