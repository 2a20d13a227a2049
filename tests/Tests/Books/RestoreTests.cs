using System.Net;
using System.Text.Json.Nodes;
using Orderflow.Cli.Api;
using Orderflow.Harness;

namespace Orderflow.Tests.Checking;

public sealed class RestoreTests(Office office) : OfficeTest(office)
{
    [Fact]
    public async Task Databases_swapped_under_running_services_wait_for_the_journal_and_then_show_what_they_showed_before()
    {
        var (sku, key) = (await NewSkuAsync(3), Unique("key"));
        var (shipsLater, cancelledLater) = (await ReadyAsync(OrderOf(sku)), await ReadyAsync(OrderOf(sku, 2)));
        var spare = Unique("SPARE");
        await Api.PutStockAsync(spare, 4);
        var split = await ReadyAsync(OrderOf(spare, 4));
        using var backup = new StackBackup(Servers, Stack);
        await backup.MakeAsync();

        (await Api.PatchAsync($"orders/{shipsLater.Id}", new { note = "Side door." })).EnsureSuccess();
        (await DispatchAsync(shipsLater)).EnsureSuccess();
        (await CancelAsync(cancelledLater)).EnsureSuccess();
        await AuditAsync(shipsLater, cancelledLater);
        var (sold, waiting) = (await SellAsync(OrderOf(sku) with { Reference = Unique("ref") }, key), await ReadyAsync(OrderOf(sku)));
        var (newSku, rejected) = (Unique("NEW"), await PlaceAsync(OrderOf(sku)));
        await Api.PutStockAsync(newSku, 50);
        var ofNewSku = await SellAsync(OrderOf(newSku, 4));
        (await Api.PostAsync($"payments/{sold.Id}/refunds", new { amount = "1.00" }, key)).EnsureSuccess();
        await Eventually.GetAsync(() => Api.GetAsync($"orders/{sold.Id}/events"), history => history.Body.Contains("\"kind\":\"refunded\""));
        await IsCancelledAsync(rejected, "out_of_stock");
        await SplitAsync(split, spare);
        Guid[] orders = [split.Id, shipsLater.Id, cancelledLater.Id, sold.Id, waiting.Id, rejected.Id, ofNewSku.Id];
        var (before, mails, ledger) = (await ViewsAsync(orders), Stack.Mailbox.To(Email).Count, Stripe.Ledger());

        await Stack["Journal"].StopAsync();
        await Task.WhenAll(Stack.Services.Except(["Journal"]).Select(service => backup.PutBackAsync(service)));
        await Eventually.GetAsync(() => DispatchAsync(shipsLater), refused => refused.Body.Contains("catching up"));
        await Eventually.GetAsync(() => Api.PostAsync("orders", sold.Request, key), refused => refused.Body.Contains("catching up"));
        await Stack.StartAllAsync();
        await Eventually.GetAsync(() => ListedAsync("restored"), notices => notices.Count == 5);

        await Eventually.GetAsync(() => ViewsAsync(orders), after => after == before, condition: before);
        Assert.Equal(sold.Id, (await Api.PlaceAsync(sold.Request, key)).Id);
        Assert.Equal(sold.Id, (await Api.PlaceAsync(sold.Request)).Id);
        (await Api.PostAsync($"payments/{sold.Id}/refunds", new { amount = "1.00" }, key)).EnsureSuccess();
        Assert.Equal(HttpStatusCode.Conflict, (await DispatchAsync(shipsLater)).Status);
        Assert.Equal((newSku, 0), ((await ListsAsync("stock_unknown")).Says["sku"], (await Api.StockAsync(newSku)).OnHand));
        Assert.Equal(ledger, Stripe.Ledger());
        Assert.Equal((4, 2), ((await Api.StockAsync(spare)).OnHand, (await Api.StockAsync(spare)).Reserved));
        (await DispatchAsync(waiting)).EnsureSuccess();
        await AuditAsync(shipsLater, cancelledLater, sold, waiting, rejected, ofNewSku);
        Assert.Equal((mails + 1, "succeeded"), (Stack.Mailbox.To(Email).Count, ChargeOf(waiting).Status));
    }

    [Fact]
    public async Task After_a_restore_of_everything_open_parcels_are_held_lost_charges_are_listed_and_no_cursor_is_used_twice()
    {
        var sku = await NewSkuAsync(5);
        var left = await ReadyAsync(OrderOf(sku));
        using var backup = new StackBackup(Servers, Stack);
        await backup.MakeAsync();
        (await DispatchAsync(left)).EnsureSuccess();
        var lost = await SellAsync(OrderOf(sku));
        var cursor = (string?)(await Api.ListAsync<JsonNode>($"orders/{lost.Id}/events"))[^1]["cursor"];

        await Task.WhenAll(Stack.Processes.Select(process => process.KillAsync()));
        await Servers.EmptyVirtualHostAsync(Stack.Broker);
        await Task.WhenAll(Stack.Services.Select(service => backup.PutBackAsync(service)));
        await Stack.UpgradeAsync();

        await ListsAsync("may_have_left", left);
        Assert.Contains(ChargeOf(lost).Id, (await ListsAsync("unknown_charge", lost)).Says["provider"]);
        Assert.Contains("on hold", (await DispatchAsync(left)).Body);
        (await Api.PostAsync($"shipments/{left.Id}/release")).EnsureSuccess();
        (await DispatchAsync(left)).EnsureSuccess();
        var next = await SellAsync(OrderOf(sku));
        await AuditAsync(left, next);

        Assert.Empty(await ListedAsync("may_have_left", left));
        Assert.Single(Stripe.Ledger(), charge => charge.OrderId == left.Id);
        Assert.Contains($"{next.Id}", (await Api.GetAsync($"events?type=order.placed&after={cursor}")).Body);
    }

    [Fact]
    public async Task A_copy_that_leaves_no_trace_is_named_in_a_setting_and_what_cannot_be_rebuilt_is_listed()
    {
        var order = await SellAsync(OrderOf(await NewSkuAsync(1)));
        await Stack["Billing"].StopAsync();
        await ExecuteAsync("Billing", $"DELETE FROM payments WHERE order_id = '{order.Id}'; UPDATE chassis_provenance SET current_at = now() - interval '10 minutes'");
        await ExecuteAsync("Journal", $"UPDATE events SET envelope = (envelope::jsonb - 'notes')::json WHERE order_id = '{order.Id}'");

        await Stack["Billing"].StartAsync(("Database__Restored", Unique("snapshot")));

        Assert.StartsWith("billing.", (await ListsAsync("restored")).Id);
        Assert.Contains("do not name its charge", (await ListsAsync("not_recalled", order)).Says["billing"]);
        await Eventually.GetAsync(() => Api.PaymentAsync(order.Id), payment => payment is not null);
        Assert.Single(Stripe.Ledger(), charge => charge.OrderId == order.Id);
    }

    [Fact]
    public async Task A_restored_service_catches_up_while_orders_keep_arriving()
    {
        var sku = await NewSkuAsync(0);
        using var backup = new StackBackup(Servers, Stack);
        await backup.MakeAsync();

        await backup.PutBackAsync("Shipping");

        await Eventually.GetAsync(
            async () =>
            {
                await PlaceAsync(OrderOf(sku) with { Payment = new("external") });
                return await ListedAsync("restored");
            },
            notices => notices is not []);
    }

    /// <summary>One unit is cancelled, one leaves and comes back, and two stay open.</summary>
    private async Task SplitAsync(Cli.Audit.AcceptedOrder order, string sku)
    {
        object lines = new[] { new { line = 0, quantity = 1 } };
        (await Api.PostAsync($"orders/{order.Id}/cancellations", new { lines })).EnsureSuccess();
        (await Api.PostAsync($"shipments/{order.Id}/dispatch", new { carrier = "Example Post", trackingNumber = "EX-1", lines })).EnsureSuccess();
        await Eventually.GetAsync(() => Api.PaymentAsync(order.Id), payment => payment?.CapturedAmount == 22.50m);
        var back = (await Api.PostAsync($"orders/{order.Id}/returns", new { lines })).EnsureSuccess().Json()["id"];
        (await Api.PostAsync($"returns/{back}/receive", new { restock = true, refund = true })).EnsureSuccess();
        await Eventually.GetAsync(() => Api.MovementsAsync(sku), moves => moves.Count == 3);
        await Eventually.GetAsync(() => Api.GetAsync($"orders/{order.Id}/events"), history => history.Body.Contains("\"kind\":\"refunded\"") && history.Body.Contains("stock.returned"));
    }

    private async Task<string> ViewsAsync(Guid[] orders)
    {
        var routes = orders.SelectMany(id => (string[])[$"orders/{id}", $"reservations/{id}", $"payments/{id}", $"shipments/{id}", $"notifications?orderId={id}", $"returns?orderId={id}", $"orders/{id}/events"]);
        var views = await Task.WhenAll(routes.Select(route => Api.GetAsync(route)));

        // The history has neither of these times.
        return System.Text.RegularExpressions.Regex.Replace(string.Join('\n', views.Select(view => view.Body)), "\"(requestedAt|heldUntil)\":[^,]*,", "");
    }
}
