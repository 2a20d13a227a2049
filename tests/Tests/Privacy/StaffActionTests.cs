using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Privacy;

public sealed class StaffActionTests(TestBed bed) : SharedStackTest(bed)
{
    // printf %s admin-key | sha256sum | cut -c1-8
    private const string Admin = "admin 69a52655";
    private const string OlderAdmin = "admin 12a2528a";
    private const string Shop = "shop 44cfdcdd";
    private const string Warehouse = "warehouse bf77d46e";

    [Fact]
    public async Task Each_change_is_on_its_orders_timeline_once_with_the_role_and_fingerprint_of_its_key()
    {
        using var shop = new OrderflowClient(Api.Address, "shop-key");
        using var warehouse = new OrderflowClient(Api.Address, "warehouse-key");
        var (sku, start) = (await NewSkuAsync(5), Unique("key"));
        var order = await PlaceAsync(OrderOf(sku));
        await ShipsAsync(order);
        (await Api.PutAsync($"stock/{sku}-LATE", new { onHand = 0, backorder = true })).EnsureSuccess();
        var waiting = await PlaceAsync(OrderOf($"{sku}-LATE"));

        (await shop.PostAsync($"orders/{waiting.Id}/cancel")).EnsureSuccess();
        await ReachesAsync(waiting, "cancelled");
        (await shop.PostAsync($"orders/{waiting.Id}/cancel")).EnsureSuccess();
        Assert.False((await shop.PostAsync($"orders/{order.Id}/cancel")).Succeeded);
        await AtOnceAsync(2, _ => Api.PostAsync($"payments/{order.Id}/refunds", new { amount = "1.00" }, start));
        await warehouse.AdjustStockAsync(sku, 3, "Received");
        (await Api.PostAsync("data-exports", new { email = Email })).EnsureSuccess();
        (await Api.PostAsync("erasures", new { email = Email })).EnsureSuccess();

        Assert.Equal([$"{Admin} POST /payments/{{orderId}}/refunds", $"{Admin} POST /data-exports", $"{Admin} order.erased"], await ActionsAsync(order.Id));
        Assert.Equal([$"{Shop} POST /orders/{{id}}/cancel", $"{Admin} POST /data-exports", $"{Admin} order.erased"], await ActionsAsync(waiting.Id));
        Assert.Equal(
            [$"{Admin} PUT /stock/{{sku}}", $"{Warehouse} POST /stock/adjustments"],
            (await Api.ListAsync<SeenEvent>("events?type=staff.acted")).Where(acted => (string?)acted.Data["subject"] == sku).Select(Spell));
    }

    [Fact]
    public async Task A_stock_import_is_logged_once_and_a_repeat_that_changes_nothing_is_not()
    {
        var (file, marker) = ($"sku,onHand\n{Unique("SKU")},5", Unique("SKU"));

        for (var sent = 0; sent < 2; sent++)
        {
            var key = ("Authorization", "Bearer older-admin-key");
            (await SendAsync(HttpMethod.Post, "stock/imports", new StringContent(file), key)).EnsureSuccess();
        }

        await Api.PutStockAsync(marker, 1);
        var log = await Eventually.GetAsync(
            () => Api.ListAsync<SeenEvent>("events?type=staff.acted"),
            events => events.Any(acted => (string?)acted.Data["subject"] == marker)
                && events.Any(acted => Spell(acted) == $"{OlderAdmin} POST /stock/imports"));
        Assert.Single(log, acted => Spell(acted) == $"{OlderAdmin} POST /stock/imports");
    }

    private static string Spell(SeenEvent seen) => $"{seen.Data["role"]} {seen.Data["keyFingerprint"]} {seen.Data["action"] ?? seen.Type}";

    private async Task<string[]> ActionsAsync(Guid orderId) =>
    [
        .. (await Eventually.GetAsync(() => Api.ListAsync<SeenEvent>($"events?orderId={orderId}&type=staff.acted,order.erased"), events => events.Count >= 3))
            .OrderBy(seen => seen.Id.ToString()[..13], StringComparer.Ordinal).Select(Spell),
    ];
}
