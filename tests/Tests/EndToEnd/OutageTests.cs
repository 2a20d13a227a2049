using System.Net;
using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

public sealed class OutageTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task An_order_placed_before_billing_has_ever_run_is_reserved_and_finishes_once_it_runs()
    {
        var opening = await Workshop.OpeningAsync();

        Assert.Equal(("placed", 2), (opening.StatusBeforeBilling, opening.StockBeforeBilling.Reserved));
        await DispatchAndAuditAsync(opening.Order);
    }

    [Fact]
    public async Task With_billing_stopped_orders_are_accepted_and_reserved_and_they_finish_when_it_starts()
    {
        var sku = await NewSkuAsync(5);
        await Stack["Billing"].StopAsync();

        var orders = await AtOnceAsync(5, _ => PlaceAsync(OrderOf(sku)));

        await Eventually.GetAsync(() => Api.StockAsync(sku), stock => stock.Reserved == 5);
        Assert.All(await OwnOrdersAsync(), order => Assert.Equal("placed", order.Status));
        await Stack.StartAllAsync();
        foreach (var order in orders)
        {
            await DispatchAndAuditAsync(order);
        }
    }

    [Fact]
    public async Task Orders_starts_and_accepts_an_order_with_no_broker_and_publishes_it_later()
    {
        var request = OrderOf(await NewSkuAsync(1));
        await Stack["Orders"].StopAsync();
        Stack["Orders"].Launch(("ConnectionStrings__Broker", $"amqp://127.0.0.1:{Ports.Free()}/"));
        Cli.Audit.AcceptedOrder order;
        try
        {
            order = await Eventually.GetAsync(() => PlaceAsync(request, Email), _ => true);
            Assert.Equal(HttpStatusCode.ServiceUnavailable, (await Api.GetAsync("health")).Status);
        }
        finally
        {
            await Stack["Orders"].KillAsync();
        }

        await Stack.StartAllAsync();
        await DispatchAndAuditAsync(order);
    }

    [Fact]
    public async Task Health_names_a_stopped_service_and_no_other()
    {
        await Stack["Notifications"].KillAsync();

        var health = await Eventually.GetAsync(() => Api.GetAsync("health"), reply => reply.Status == HttpStatusCode.ServiceUnavailable);

        var detail = (string?)health.Json()["detail"];
        Assert.Contains("notifications", detail, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain("billing", detail, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(HttpStatusCode.OK, (await Api.GetAsync("alive")).Status);
    }

    [Fact]
    public async Task An_order_still_unconfirmed_at_its_deadline_is_cancelled_and_never_charged()
    {
        var sku = await NewSkuAsync(1);
        await Stack["Billing"].StopAsync();
        await Stack["Orders"].RestartAsync(("Orders__ConfirmationDeadline", "00:00:02"));
        try
        {
            await Eventually.GetAsync(() => Api.GetAsync("orders?limit=1"), reply => reply.Succeeded);
            var order = await PlaceAsync(OrderOf(sku));
            await ReachesAsync(order, "cancelled");

            await Stack.StartAllAsync();
            await IsCancelledAsync(order, "timed_out");
        }
        finally
        {
            await Stack["Orders"].StopAsync();
        }
    }

    [Fact]
    public async Task Answers_that_waited_for_Orders_count_before_the_deadline_does()
    {
        var sku = await NewSkuAsync(1);
        await Stack["Billing"].StopAsync();
        var order = await PlaceAsync(OrderOf(sku));
        await Eventually.GetAsync(() => Api.ReservationAsync(order.Id), reservation => reservation is not null);
        await Stack["Orders"].StopAsync();
        await Stack["Billing"].StartAsync();
        await Eventually.GetAsync(() => Api.GetAsync($"events?orderId={order.Id}&type=payment.authorized"), events => events.Body.Contains("payment.authorized"));
        try
        {
            await Stack["Orders"].StartAsync(("Orders__ConfirmationDeadline", "00:00:01"));

            Assert.Equal("confirmed", (await Eventually.GetAsync(() => Api.OrderAsync(order.Id), seen => seen.Status != "placed")).Status);
            await DispatchAndAuditAsync(order);
        }
        finally
        {
            await Stack["Orders"].StopAsync();
        }
    }

    [Fact]
    public async Task A_key_gives_the_first_answer_again_after_a_crash()
    {
        var (request, key) = (OrderOf(await NewSkuAsync(2)), Unique("key"));
        var first = await Api.PostAsync("orders", request, key);

        await Stack["Orders"].KillAsync();
        await Stack.StartAllAsync();

        Assert.Equal(first, await Api.PostAsync("orders", request, key));
        await DispatchAndAuditAsync(new(Assert.Single(await OwnOrdersAsync()).Id, request, 7.50m));
    }
}
