using System.Text;
using Microsoft.Playwright;
using Orderflow.Cli.Api;
using Orderflow.Contracts;
using Orderflow.Tests.EndToEnd;
using Orderflow.Tests.Observing;
using Orderflow.Tests.Webhooks;
using static Microsoft.Playwright.Assertions;

namespace Orderflow.Tests.Browsing;

public sealed class PageTests(TestBed bed, Chromium chromium) : SharedStackTest(bed)
{
    private readonly TestBed _bed = bed;

    [Fact]
    public async Task An_order_is_found_shows_markup_as_text_and_is_refunded_in_part()
    {
        const string Markup = "<img src=x onerror=alert(1)><b>Example</b>";
        var order = await PlaceAsync(OrderOf(new Line(await NewSkuAsync(1), 1, 7.50m, Markup)) with { Customer = new(Email, Markup), Reference = Unique("<i>") });
        await using var tab = await OpenAsync("/console/orders");

        await tab.FillAsync("Reference, email or id", Email);
        await tab.PressAsync("Search");
        await Expect(tab.Page.Locator("tbody tr")).ToHaveCountAsync(1);
        await Expect(tab.Row(Markup)).ToContainTextAsync("shipped");
        await tab.IsSoundAsync();
        await tab.FollowAsync(order.Request.Reference!);
        await Expect(tab[AriaRole.Region, "Buyer"]).ToContainTextAsync(Markup);
        await Expect(tab[AriaRole.Region, "1 line"]).ToContainTextAsync(Markup);
        await Expect(tab.Page.Locator("main img, main i")).ToHaveCountAsync(0);
        await Expect(tab[AriaRole.Link, "Open the trace"]).ToHaveAttributeAsync("href", (await Api.OrderAsync(order.Id)).TraceUrl!);
        await Expect(tab.Row("payment.captured").Locator("td")).ToHaveTextAsync(["", "", "payment.captured", "", ""]);

        await tab.FillAsync("Amount", "2.50");
        await tab.PressAsync("Refund");
        await tab.ShowsAsync("Refund 2.50 GBP of order");
        await tab.PressAsync("Confirm");
        await tab.ShowsAsync("payment.refunded");
        Assert.Equal(2.50m, (await Api.PaymentAsync(order.Id))!.RefundedAmount);
        await tab.IsSoundAsync();
    }

    [Fact]
    public async Task A_new_observer_appears_by_itself_and_its_dead_letter_is_retried()
    {
        var mended = false;
        await using var tab = await OpenAsync("/");
        await Expect(tab[AriaRole.Group, "Billing"]).ToBeVisibleAsync();

        await using var fussy = await TestObserver.StartAsync(_bed, service => service.Observe<OrderPlaced, TimesHandled>((tally, placed) =>
            placed.Customer.Email == Email && !Volatile.Read(ref mended)
                ? throw new InvalidOperationException("Not today.") : TimesHandled.Add(tally, placed)));
        await Expect(tab.Page.GetByRole(AriaRole.Group, new() { Name = fussy.Name })).ToContainTextAsync("Running");
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await tab.FollowAsync("Dead letters");
        var letters = tab.Page.GetByRole(AriaRole.Region, new() { Name = fussy.Name });
        await letters.GetByText("InvalidOperationException: Not today.").ClickAsync();
        await tab.IsSoundAsync();

        Volatile.Write(ref mended, true);
        await tab.PressAsync(letters, "Retry");

        await fussy.HandlesAsync(order.Id);
        await Expect(letters).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task An_upload_shows_its_faults_then_its_dry_run_and_changes_stock_only_when_told()
    {
        var sku = await NewSkuAsync(5, "A/B %");
        await using var tab = await OpenAsync(Gateway.Console.Api.Url("/console/stock", ("sku", sku)), "warehouse-key");
        Task UploadAsync(string count) => tab.Page.GetByLabel("CSV file").SetInputFilesAsync(
            new FilePayload { Name = "count.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes($"sku,onHand\n{sku},{count}\n") });
        await tab.Page.GetByText("Upload a CSV file").ClickAsync();

        await UploadAsync("plenty");
        await Expect(tab.Page.Locator("main").GetByRole(AriaRole.Alert)).ToContainTextAsync("plenty");
        await UploadAsync("4200");
        await tab.ShowsAsync("0 new, 1 updated");
        Assert.Equal(5, (await Api.StockAsync(sku)).OnHand);

        await tab.PressAsync($"Edit {sku}");
        await Expect(tab[AriaRole.Button, "Adjust"]).ToBeVisibleAsync();
        await tab.IsSoundAsync();
        await tab.PressAsync("Import");
        await tab.PressAsync("Confirm");
        await tab.ShowsAsync("count.csv is imported");
        await Expect(tab.Row(sku)).ToHaveCountAsync(1);
        await Expect(tab.Row(sku)).ToContainTextAsync("4,200");

        // The editor was opened at 5, which it must not write back.
        await tab.FillAsync("Description", "Blue mug");
        await tab.PressAsync("Save");
        await Expect(tab.Row(sku)).ToContainTextAsync("Blue mug");
        Assert.Equal(4200, (await Api.StockAsync(sku)).OnHand);
    }

    [Fact]
    public async Task The_dry_run_of_a_file_with_several_locations_names_each_rows_and_the_new_ones()
    {
        var (sku, leeds, york) = (Unique("SKU"), Unique("leeds"), Unique("york"));
        await using var tab = await OpenAsync("/console/stock", "warehouse-key");
        await tab.Page.GetByText("Upload a CSV file").ClickAsync();

        await tab.Page.GetByLabel("CSV file").SetInputFilesAsync(
            new FilePayload { Name = "count.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes($"sku,onHand,location\n{sku},4,{leeds}\n{sku},2,{york}\n") });

        await tab.ShowsAsync($"2 new locations: {leeds}, {york}.");
        await Expect(tab[AriaRole.Region, "The file's first rows"].Locator("tbody tr")).ToContainTextAsync([leeds, york]);
    }

    [Fact]
    public async Task A_subscription_is_made_shows_its_attempts_and_is_deleted()
    {
        await using var receiver = await Receiver.StartAsync(Receiver.Status(500, "<h1>Broken</h1>"));
        await using var tab = await OpenAsync("/console/subscriptions");

        await tab.Page.GetByText("Add a subscription").ClickAsync();
        await tab.FillAsync("URL", receiver.Url);
        await tab.FillAsync("Event types", "order.placed");
        await tab.FillAsync("Filter", $"data.customer.email == '{Email}'");
        await tab.PressAsync("Subscribe");
        await tab.ShowsAsync("whsec_");
        await tab.IsSoundAsync();
        await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await tab.FollowAsync($"{receiver.Url}/");

        await Expect(tab.Row("retrying").First).ToContainTextAsync("<h1>Broken</h1>");
        await tab.IsSoundAsync();
        var path = new Uri(tab.Page.Url).AbsolutePath.Replace("/console/", "");
        await tab.PressAsync("Delete");
        await tab.PressAsync("Confirm");
        await tab.ShowsAsync($"The subscription of {receiver.Url}/ is deleted.");
        Assert.Equal(System.Net.HttpStatusCode.NotFound, (await Api.GetAsync(path)).Status);
    }

    private Task<Tab> OpenAsync(string path, string key = TestBed.AdminKey) => chromium.OpenAsync(Api.Address, path, key);
}
