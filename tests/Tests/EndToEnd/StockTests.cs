using System.Net;
using Orderflow.Cli.Api;

namespace Orderflow.Tests.EndToEnd;

public sealed class StockTests(TestBed bed) : SharedStackTest(bed)
{
    [Theory]
    [InlineData("BANK CHARGES")]
    [InlineData("TEE/M/BLUE")]
    [InlineData("TEE%2FM")]
    [InlineData("50% off? #1 + ü")]
    public async Task A_sku_keeps_its_spaces_slashes_and_signs(string name)
    {
        var sku = await NewSkuAsync(3, name);

        await ShipsAsync(await PlaceAsync(OrderOf(sku, 2)));
        await Api.AdjustStockAsync(sku, 4, "Received");

        Assert.Equal(new StockLevel(sku, true, 5, 0, 5), await Api.StockAsync(sku));
    }

    [Fact]
    public async Task A_sku_in_an_order_is_trimmed()
    {
        var sku = await NewSkuAsync(1);

        var order = await PlaceAsync(OrderOf($"  {sku} "));

        await ShipsAsync(order with { Request = OrderOf(sku) });
    }

    [Fact]
    public async Task Simultaneous_adjustments_all_count_but_one_key_counts_once()
    {
        var (sku, key) = (await NewSkuAsync(10), Unique("key"));
        var route = $"stock/{sku}/adjustments";

        var received = AtOnceAsync(20, _ => Api.PostAsync(route, new { delta = 2, reason = "Received" }));
        var broken = AtOnceAsync(10, _ => Api.PostAsync(route, new { delta = -3, reason = "Broken" }, key));

        Assert.All([.. await received, .. await broken], (Reply reply) => Assert.Equal(HttpStatusCode.Created, reply.Status));
        Assert.Equal(47, (await Api.StockAsync(sku)).OnHand);
    }

    [Fact]
    public async Task More_than_is_on_hand_cannot_be_written_off()
    {
        var sku = await NewSkuAsync(2);

        var reply = await Api.PostAsync($"stock/{sku}/adjustments", new { delta = -3, reason = "Broken" });

        Assert.Equal(HttpStatusCode.Conflict, reply.Status);
        Assert.Equal(2, (await Api.StockAsync(sku)).OnHand);
    }

    [Fact]
    public async Task An_untracked_sku_never_runs_out()
    {
        var sku = Unique("POSTAGE");
        (await Api.PutAsync($"stock/{sku}", new { onHand = 0, tracked = false })).EnsureSuccess();

        await ShipsAsync(await PlaceAsync(OrderOf(sku, 1000)));

        Assert.True(await Api.StockAsync(sku) is { Tracked: false, OnHand: 0, Reserved: 0 });
    }

    [Fact]
    public async Task Paging_lists_each_sku_once()
    {
        var prefix = Unique("PAGE");
        string[] skus = [await NewSkuAsync(1, $"{prefix} a"), await NewSkuAsync(1, $"{prefix}/B"), await NewSkuAsync(1, $"{prefix}&c")];

        var listed = await Api.ListAsync<StockLevel>("stock", pageSize: 2);

        Assert.All(skus, sku => Assert.Single(listed, level => level.Sku == sku));
    }
}
