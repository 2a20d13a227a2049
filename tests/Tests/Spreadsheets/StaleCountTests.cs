using System.Net;
using System.Text.Json.Nodes;
using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Spreadsheets;

public sealed class StaleCountTests(TestBed bed) : SharedStackTest(bed)
{
    private const string Stock = "stock/imports";

    [Fact]
    public async Task An_untouched_row_of_the_export_changes_nothing_and_an_edited_one_that_has_moved_is_a_conflict()
    {
        var (sold, other) = (await NewSkuAsync(10), await NewSkuAsync(10));
        (await Api.PutAsync($"stock/{sold}", new { description = "Mug" })).EnsureSuccess();
        var lines = (await Api.GetAsync("stock/export")).Body.Split("\r\n");
        var export = string.Join('\n', lines.Where((line, index) => index == 0 || line.StartsWith(sold, StringComparison.Ordinal) || line.StartsWith(other, StringComparison.Ordinal)))
            .Replace($"{other},10", $"{other},25");
        await SellAsync(sold, 4);
        (await Api.PutAsync($"stock/{sold}", new { description = "Blue mug" })).EnsureSuccess();

        await ImportAsync(export);
        Assert.Equal(2, (int)(await ImportAsync(export))["unchanged"]!);

        Assert.Equal((6, 25), (await OnHandAsync(sold), await OnHandAsync(other)));
        Assert.Equal("Blue mug", (string?)(await Api.GetAsync($"stock/{sold}")).Json()["description"]);

        var recounted = export.Replace($"{sold},10", $"{sold},12");
        var refused = await UploadAsync(Stock, recounted);
        Assert.Equal(HttpStatusCode.Conflict, refused.Status);
        Assert.Contains("had 10 on hand when the file was exported, and has 6 now", refused.Body);
        Assert.Equal(sold, (string?)(await ImportAsync(recounted, "?partial=true"))["skippedRows"]!.AsArray().Single()!["sku"]);

        await ImportAsync(export.Replace(",Mug,", ",Big mug,"));
        Assert.Equal((6, "Big mug"), (await OnHandAsync(sold), (string?)(await Api.GetAsync($"stock/{sold}")).Json()["description"]));
    }

    [Fact]
    public async Task A_count_that_rises_over_shipped_units_gets_a_remark()
    {
        var (sold, resting) = (await NewSkuAsync(10), await NewSkuAsync(10));
        await SellAsync(sold, 4);

        var report = await ImportAsync($"sku,onHand\n{sold},10\n{resting},20");

        Assert.Contains($"{sold} rises from 6 to 10, though 4 have shipped", (string?)report["remarks"]!.AsArray().Single()!["message"]);
        Assert.Empty((await ImportAsync($"sku,onHand\n{sold},11"))["remarks"]!.AsArray());
    }

    [Fact]
    public async Task What_has_moved_since_the_count_is_applied_on_top_once_and_a_later_count_stands()
    {
        var sku = await NewSkuAsync(10);
        await SellAsync(sku, 1);
        var morning = $"?asOf={DateTimeOffset.UtcNow.ToOffset(TimeSpan.FromHours(1)):O}";
        await SellAsync(sku, 4);
        await Api.AdjustStockAsync(sku, 20, "Goods received");

        await ImportAsync($"sku,onHand\n{sku},8", morning);
        await ImportAsync($"sku,onHand\n{sku},8", morning);

        Assert.Equal(
            [("count", 10L, 10L), ("shipped", -1, 9), ("shipped", -4, 5), ("adjustment", 20, 25), ("import", -1, 24)],
            (await Api.ListAsync<Movement>($"stock/{sku}/movements", pageSize: 2)).Select(movement => (movement.Cause, movement.Delta, movement.OnHand)));

        await Api.PutStockAsync(sku, 24);
        Assert.Contains("later than this file", (await ImportAsync($"sku,onHand\n{sku},2", morning))["remarks"]!.ToJsonString());
        Assert.Equal(24, await OnHandAsync(sku));
    }

    [Fact]
    public async Task Imports_that_race_with_sales_lose_none_of_them()
    {
        var sku = await NewSkuAsync(100);
        var morning = $"?asOf={DateTime.UtcNow:O}";

        var selling = AtOnceAsync(60, _ => PlaceAsync(OrderOf(sku)));
        await Eventually.TrueAsync(async () => await ImportAsync($"sku,onHand\n{sku},100", morning) is var report && (long)report["items"]![0]!["onHand"]! == 40);

        await AuditAsync(await selling);
        Assert.DoesNotContain(await Api.MovementsAsync(sku), movement => movement.Cause == "import");
    }

    [Theory]
    [InlineData("2026-03-02T09:00", "offset")]
    [InlineData("2026-03-02", "offset")]
    [InlineData("2999-01-01T00:00Z", "future")]
    [InlineData("02/03/2026", "Must be a date or a time")]
    public async Task A_time_of_counting_that_could_be_wrong_is_refused(string asOf, string cause) =>
        Assert.Contains(cause, (string?)(await UploadAsync($"{Stock}?asOf={asOf}", "sku,onHand\nA,1")).Json()["errors"]!["asOf"]![0]);

    [Theory]
    [InlineData("90.750", "90.75")]
    [InlineData("1-2", "02-Jan")]
    [InlineData("12E3", "12000")]
    public async Task A_sku_that_a_spreadsheet_has_changed_is_not_created_by_mistake(string stored, string copy)
    {
        await Api.PutStockAsync(stored, 1);

        var reply = await UploadAsync(Stock, $"sku,onHand\n{copy},2");

        Assert.Equal(HttpStatusCode.Conflict, reply.Status);
        Assert.Contains($"Looks like the SKU {stored}", reply.Body);
        Assert.Equal(1, (int)(await ImportAsync($"sku,onHand\n'{copy},2", "?dryRun=true"))["created"]!);
    }

    [Fact]
    public async Task A_workbook_of_a_shops_export_sets_counts_and_leaves_an_uncounted_skus_figure()
    {
        var (counted, uncounted) = (Unique("SKU"), await NewSkuAsync(3));
        var book = WorkbookTests.Workbook(book => WorkbookTests.Fill(book.AddWorksheet(), ["SKU", "In stock?", "Stock"], [counted, 1, 19], [uncounted, 1], ["", 1, 3]));

        var report = (await UploadAsync(Stock, new ByteArrayContent([.. book.Bytes]))).EnsureSuccess().Json();

        Assert.Equal((1, 1, 1, 19), ((int)report["created"]!, (int)report["updated"]!, (int)report["skipped"]!, (int)report["units"]!));
        Assert.Equal(new StockLevel(uncounted, false, 3, 0, 3), await Api.StockAsync(uncounted));
        Assert.Equal(new Movement("import", 19, 19), Assert.Single(await Api.MovementsAsync(counted)));
    }

    private async Task SellAsync(string sku, int units)
    {
        var order = await PlaceAsync(OrderOf(sku, units));
        await Eventually.GetAsync(() => Api.ReservationAsync(order.Id), reservation => reservation?.Status == "deducted");
    }

    private async Task<long> OnHandAsync(string sku) => (await Api.StockAsync(sku)).OnHand;

    private async Task<JsonNode> ImportAsync(string file, string options = "") => (await UploadAsync(Stock + options, file)).EnsureSuccess().Json();
}
