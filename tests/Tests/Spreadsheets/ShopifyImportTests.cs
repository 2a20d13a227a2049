using System.Text.Json.Nodes;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Spreadsheets;

public sealed class ShopifyImportTests(Workshop workshop) : WorkshopTest(workshop)
{
    private const string Cancelled = "2026-03-03 10:00:00 +0000";

    private readonly string _shop = Unique("#");

    [Fact]
    public async Task Seven_orders_of_every_kind_ship_with_stock_and_money_right_and_no_buyer_is_mailed()
    {
        var (file, mug, set, pdf) = await ExportAsync();

        var report = await ImportAsync(file);

        Assert.Equal((7, 1), ((int)report["created"]!, (int)report["skipped"]!));
        Assert.Contains("edited after payment", (string)report["skippedOrders"]![0]!["reason"]!);
        AcceptedOrder[] orders =
        [
            await PaidAsync(1, new(mug, 2, 7.50m), 18.95m), await PaidAsync(2, new(mug, 1, 7.50m), 7.50m), await PaidAsync(3, new("", 1, 25m), 25m),
            await PaidAsync(4, new(mug, 1, 7.50m), 7.50m, "pickup"), await PaidAsync(5, new(pdf, 1, 4m, RequiresShipping: false), 4m),
            await PaidAsync(6, new(set, 1, 120m), 120m), await PaidAsync(7, new(mug, 1, 7.50m), 16.50m),
        ];
        foreach (var order in orders.Where(order => order.Delivery != "none"))
        {
            await ReadyToDispatchAsync(order);
            (await (order.Delivery == "ship" ? DispatchAsync(order) : Api.PostAsync($"shipments/{order.Id}/dispatch"))).EnsureSuccess();
        }

        var books = await AuditAsync(orders);

        Assert.Equal((5, 199.45m), ((await Api.StockAsync(mug)).OnHand, books.Sum(order => order.Payments[0].CapturedAmount)));
        Assert.Equal(("", "+447700900123"), (books[1].Order.Customer!.Email, books[1].Order.Customer!.Phone));
        var (taxed, express) = ((await Api.GetAsync($"orders/{orders[5].Id}")).Json(), books[6].Shipments[0]);
        Assert.Equal(("20.00", true, "2026-03-02T09:14:58Z"), ((string)taxed["taxAmount"]!, (bool)taxed["pricesIncludeTax"]!, (string)taxed["orderedAt"]!));
        Assert.Equal(("Example Works Ltd", "07700 900456", "Express", "Side door.\nRing twice."), (express.ShipTo!.Company, express.ShipTo.Phone, express.ShippingMethod, express.Note));
        Assert.Empty(Stack.Mailbox.To(Email));

        var again = await ImportAsync(file.Replace("Ring twice.", "Knock."));
        Assert.Equal((0, 7), ((int)again["created"]!, (int)again["unchanged"]!));
    }

    [Fact]
    public async Task An_order_cancelled_in_the_shop_is_cancelled_here_or_listed_if_it_has_shipped_or_is_another_shops()
    {
        var (file, mug, _, _) = await ExportAsync();
        file = string.Join('\n', file.Split('\n')[..4]);
        await ImportAsync(file);
        var (waiting, gone, other) = (await PaidAsync(1, new(mug, 2, 7.50m), 18.95m), await PaidAsync(2, new(mug, 1, 7.50m), 7.50m), await PaidAsync(3, new("", 1, 25m), 25m));
        await ReadyToDispatchAsync(waiting);
        await DispatchAndAuditAsync(gone);
        var later = file.Replace(",,0.00,0.00,55", $",{Cancelled},0.00,0.00,55").Replace("5500000002003", "7700000000003");

        Assert.Equal(1, (int)(await ImportAsync(later, "?dryRun=true"))["cancelled"]!);
        Assert.Equal("confirmed", (await Api.OrderAsync(waiting.Id)).Status);
        var report = await ImportAsync(later);

        Assert.Equal(waiting.Id, (Guid)report["cancelledOrders"]!.AsArray().Single()!["id"]!);
        Assert.Collection(
            report["skippedOrders"]!.AsArray().Select(order => (string)order!["reason"]!),
            reason => Assert.Contains("has shipped here", reason), reason => Assert.Contains("is another", reason));
        await IsCancelledAsync(waiting with { MustShip = false }, "requested");
        await DispatchAndAuditAsync(other);
    }

    private async Task<(string File, string Mug, string Set, string Pdf)> ExportAsync()
    {
        var (mug, set, pdf) = (await NewSkuAsync(10), await NewSkuAsync(1), await NewSkuAsync(1));
        var file = StockFileTests.Sample("shopify-orders.csv").ReplaceLineEndings("\n")
            .Replace("#200", _shop).Replace("MUG-BLUE", mug).Replace("SET-12", set).Replace("PDF-GLAZE", pdf).Replace("buyer@example.com", Email);
        return (file, mug, set, pdf);
    }

    private async Task<JsonNode> ImportAsync(string file, string options = "") => (await UploadAsync($"orders/imports{options}", file)).EnsureSuccess().Json();

    private Task<AcceptedOrder> PaidAsync(int number, Line line, decimal total, string? delivery = null) =>
        ImportedAsync($"{_shop}{number}", OrderOf(line) with { Payment = new("external"), Notify = false, Delivery = delivery }, total);
}
