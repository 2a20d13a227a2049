using System.Net;
using Microsoft.Playwright;
using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;
using static Microsoft.Playwright.Assertions;

namespace Orderflow.Tests.Browsing;

public sealed class ReturnPageTests(TestBed bed, Chromium chromium) : SharedStackTest(bed)
{
    [Fact]
    public async Task A_shop_key_opens_a_return_and_a_warehouse_key_receives_it_and_prints_what_the_shop_may_not()
    {
        const string Markup = "<img src=x><i>Chipped</i>";
        var sku = await NewSkuAsync(5);
        var order = await PlaceAsync(OrderOf(sku, 3) with { Reference = Unique("#") });
        await using var shop = await chromium.OpenAsync(Api.Address, $"/console/orders/{order.Id}", "shop-key");
        await shop.PressAsync("Open a return");
        await shop.PressAsync("Open the return");
        await shop.ShowsAsync("Choose at least one unit.");
        await shop.FillAsync($"{sku} to return", "2");
        await shop.FillAsync("Why", Markup);
        await shop.PressAsync("Open the return");
        await Expect(shop[AriaRole.Button, "Cancel return"]).ToBeVisibleAsync();

        await using var packer = await chromium.OpenAsync(Api.Address, "/console/returns", "warehouse-key");
        await packer.FillAsync("Order's reference", order.Request.Reference!);
        await packer.PressAsync("Find");
        await Expect(packer.Page.Locator(".tabs [aria-current]")).ToHaveCountAsync(0);
        await Expect(packer.Row(sku)).ToContainTextAsync(Markup);
        await Expect(packer.Row(sku).GetByRole(AriaRole.Button)).ToHaveTextAsync(["Receive"]);
        await packer.IsSoundAsync();
        await packer.PressAsync("Receive");
        await packer.PressAsync("Confirm");
        await packer.ShowsAsync("Restocked at main. Refund of 15.00 GBP.");
        await shop.ShowsAsync("3 shipped, 2 returned");
        await Eventually.GetAsync(() => Api.PaymentAsync(order.Id), payment => payment!.RefundedAmount == 15m);

        await packer.Page.GotoAsync($"/console/stock?sku={sku}");
        await Expect(packer.Row("returned").Locator(".number")).ToHaveTextAsync(["+2", "4"]);
        await packer.PressAsync($"Edit {sku}");
        await packer.FillAsync("Low at", "4");
        await packer.PressAsync("Save");
        await Expect(packer.Row(sku).Locator(".badge")).ToHaveTextAsync("low");
        await packer.PressAsync($"Edit {sku}");
        await packer.FillAsync("Low at", "");
        await packer.PressAsync("Save");
        await Expect(packer.Row(sku).Locator(".badge")).ToHaveCountAsync(0);

        await packer.Page.GotoAsync($"/console/shipments/{order.Id}");
        var slip = await packer.PrintAsync("Packing slip of parcel 1");
        await Expect(slip.Page.Locator("td")).ToHaveTextAsync([sku, "", "3", "3"]);
        Assert.Equal(403, (await shop.Page.GotoAsync(slip.Page.Url))!.Status);
    }

    [Theory]
    [InlineData("pick-list?location=nowhere", "There is no location nowhere.")]
    [InlineData("{id}/packing-slip?lines=0", "such as 0:2,1:1")]
    [InlineData("{id}/packing-slip?parcel=1&lines=0:1", "neither lines nor a location")]
    public async Task A_page_for_printing_names_what_is_wrong_with_its_query(string path, string cause)
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await Eventually.GetAsync(() => Api.ShipmentAsync(order.Id), shipment => shipment is not null);

        var reply = await Api.GetAsync($"shipments/{path.Replace("{id}", $"{order.Id}")}");

        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
        Assert.Contains(cause, reply.Body);
    }
}
