using System.Text.Json.Nodes;
using Orderflow.Cli.Audit;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Fulfilling;

public sealed class BackorderTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task Orders_wait_for_goods_and_get_them_oldest_first()
    {
        var sku = Unique("SKU");
        (await Api.PutAsync($"stock/{sku}", new { onHand = 1, backorder = true })).EnsureSuccess();
        List<AcceptedOrder> orders = [];
        foreach (var quantity in (int[])[3, 2, 1])
        {
            orders.Add(await PlaceAsync(OrderOf(sku, quantity)));
            await ReachesAsync(orders[^1], "confirmed");
        }

        await ShippedAsync(orders, 1, 0, 0);
        Assert.Equal(5, (int)(await Api.GetAsync($"stock/{sku}")).Json()["backordered"]!);
        await Api.AdjustStockAsync(sku, 3, "Received");
        await ShippedAsync(orders, 3, 1, 0);
        await Api.AdjustStockAsync(sku, 4, "Received");
        await ShippedAsync(orders, 3, 2, 1);

        await Eventually.GetAsync(() => Api.StockAsync(sku), stock => (stock.OnHand, stock.Reserved) == (2, 0));
        await Task.WhenAll(orders.Select(order => ReachesAsync(order, "shipped")));
    }

    [Fact]
    public async Task Low_stock_is_announced_once_and_again_only_after_it_has_been_above()
    {
        var sku = Unique("SKU");
        (await Api.PutAsync($"stock/{sku}", new { onHand = 6, lowStockAt = 3 })).EnsureSuccess();

        await AtOnceAsync(5, async _ => await ReachesAsync(await PlaceAsync(OrderOf(sku)), "shipped"));
        await Api.AdjustStockAsync(sku, 2, "Received");
        await Api.AdjustStockAsync(sku, 1, "Received");
        await Api.AdjustStockAsync(sku, -2, "Broken");

        var alerts = await Eventually.GetAsync(
            async () => (await Api.ListAsync<JsonNode>("events?type=stock.low")).Select(told => told["data"]!).Where(data => (string?)data["sku"] == sku).Select(data => (int)data["available"]!).ToList(),
            available => available.Contains(2) && available.Contains(3));
        Assert.Equal(2, alerts.Count);
    }

    private async Task ShippedAsync(List<AcceptedOrder> orders, params int[] units) => await Eventually.GetAsync(
        () => Task.WhenAll(orders.Select(async order => (int)(await Api.GetAsync($"orders/{order.Id}")).Json()["lines"]![0]!["shipped"]!)),
        shipped => shipped.SequenceEqual(units), condition: string.Join(", ", units));
}
