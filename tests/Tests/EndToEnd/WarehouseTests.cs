using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

public sealed class WarehouseTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task The_warehouse_dispatches_and_then_delivers_and_only_in_that_order()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await ReadyToDispatchAsync(order);
        Assert.Contains(await Api.ListAsync<Shipment>("shipments?status=ready"), shipment => shipment.OrderId == order.Id);
        Assert.Equal("authorized", Assert.Single(await Api.ChargesAsync(order.Id)).Status);
        Assert.Equal(HttpStatusCode.Conflict, (await Api.PostAsync($"shipments/{order.Id}/deliver")).Status);

        var file = await DispatchAndAuditAsync(order);

        Assert.Equal(("dispatched", "Example Post", "EX-1042"), (file.Shipments[0].Status, file.Shipments[0].Carrier, file.Shipments[0].TrackingNumber));
        Assert.Single(Stack.Mailbox.To(Email), mail => mail.Text.Contains("EX-1042"));
        var second = await Api.PostAsync($"shipments/{order.Id}/dispatch", new { carrier = "Example Post", trackingNumber = "EX-2000" });
        Assert.Equal(HttpStatusCode.Conflict, second.Status);

        (await Api.PostAsync($"shipments/{order.Id}/deliver")).EnsureSuccess();
        await ReachesAsync(order, "delivered");
    }

    [Fact]
    public async Task Ten_cancels_release_the_stock_once()
    {
        var sku = await NewSkuAsync(10);
        var (kept, dropped) = (await PlaceAsync(OrderOf(sku, 4)), await PlaceAsync(OrderOf(sku, 3)));
        await Task.WhenAll(ReadyToDispatchAsync(kept), ReadyToDispatchAsync(dropped));

        var replies = await AtOnceAsync(10, _ => CancelAsync(dropped));

        Assert.All(replies, reply => Assert.Equal(HttpStatusCode.Accepted, reply.Status));
        await IsCancelledAsync(dropped, "requested");
        Assert.Equal(HttpStatusCode.Accepted, (await CancelAsync(dropped)).Status);
        Assert.Equal(HttpStatusCode.Conflict, (await DispatchAsync(dropped)).Status);
        Assert.Equal(new StockLevel(sku, true, 10, 4, 6), await Api.StockAsync(sku));
        await DispatchAndAuditAsync(kept);
    }

    [Fact]
    public async Task An_authorisation_that_lands_after_the_cancellation_is_voided()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1), 1, "sandbox_slow"));
        await Eventually.GetAsync(() => Api.PaymentAsync(order.Id), payment => payment is not null);

        (await CancelAsync(order)).EnsureSuccess();

        await Eventually.GetAsync(() => Api.ChargesAsync(order.Id), charges => charges is [{ Status: "voided" }]);
        Assert.Equal("voided", (await IsCancelledAsync(order, "requested")).Payments[0].Status);
    }

    [Fact]
    public async Task When_cancel_races_dispatch_an_order_ships_exactly_if_the_dispatch_was_accepted()
    {
        var sku = await NewSkuAsync(20);
        var orders = await AtOnceAsync(20, _ => PlaceAsync(OrderOf(sku)));
        await Task.WhenAll(orders.Select(ReadyToDispatchAsync));

        var dispatched = await AtOnceAsync(20, async index =>
        {
            var cancel = CancelAsync(orders[index]);
            if (index % 2 == 0)
            {
                await cancel;
            }

            var dispatch = await DispatchAsync(orders[index]);
            Assert.True((await cancel).Status is HttpStatusCode.Accepted or HttpStatusCode.Conflict);
            Assert.True(dispatch.Succeeded || dispatch.Status == HttpStatusCode.Conflict, dispatch.ToString());
            return dispatch.Succeeded;
        });

        Assert.Equal(dispatched, (await AuditAsync(orders)).Select(file => file.Order.HasShipped()));
    }

    [Fact]
    public async Task Stock_cannot_be_set_or_written_off_below_what_is_reserved()
    {
        var sku = await NewSkuAsync(5);
        var order = await PlaceAsync(OrderOf(sku, 3));
        await ReadyToDispatchAsync(order);

        Assert.Equal(HttpStatusCode.Conflict, (await Api.PutAsync($"stock/{sku}", new { onHand = 2 })).Status);
        Assert.Equal(HttpStatusCode.Conflict, (await Api.PostAsync($"stock/{sku}/adjustments", new { delta = -3, reason = "Broken" })).Status);
        await DispatchAndAuditAsync(order);
    }
}
