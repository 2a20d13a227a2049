using System.Net;
using Orderflow.Cli.Api;

namespace Orderflow.Tests.EndToEnd;

public sealed class PlacingTests(TestBed bed) : SharedStackTest(bed)
{
    private readonly string _sku = Unique("SKU");

    [Fact]
    public async Task A_new_order_is_answered_with_its_location()
    {
        var reply = await Api.PostAsync("orders", OrderOf(_sku));

        Assert.Equal(HttpStatusCode.Created, reply.Status);
        Assert.Equal("placed", reply.Read<Order>().Status);
        Assert.Equal(reply.Read<Order>().Id, (await Api.GetAsync(reply.Location!.OriginalString)).Read<Order>().Id);
    }

    [Fact]
    public async Task A_repeated_reference_returns_the_same_order_and_refuses_other_content()
    {
        var request = OrderOf(_sku) with { Reference = Unique("ref") };
        var first = await Api.PlaceAsync(request);

        var again = await Api.PostAsync("orders", request);
        var other = await Api.PostAsync("orders", request with { ShippingAmount = 1m });

        Assert.Equal((HttpStatusCode.OK, first.Id), (again.Status, again.Read<Order>().Id));
        Assert.Equal(HttpStatusCode.Conflict, other.Status);
        Assert.Equal(first.Id, Assert.Single(await Api.ListAsync<Order>($"orders?reference={request.Reference}")).Id);
    }

    [Fact]
    public async Task A_key_is_the_same_quoted_or_bare_and_refuses_other_content()
    {
        var key = Unique("key");
        var first = await Api.PlaceAsync(OrderOf(_sku), key);

        Assert.Equal(first.Id, (await Api.PlaceAsync(OrderOf(_sku), $"\"{key}\"")).Id);
        Assert.Equal(HttpStatusCode.UnprocessableEntity, (await Api.PostAsync("orders", OrderOf(_sku, 2), key)).Status);
        Assert.Single(await OwnOrdersAsync());
    }

    [Theory]
    [InlineData("GBP", 1, "7.65", "15.30")]
    [InlineData("GBP", 1, "0.005", "0.02")]
    [InlineData("GBP", 1, "0.001", "0.00")]
    [InlineData("gbp", 3, "0.335", "2.02")]
    [InlineData("JPY", 1, "500", "1000")]
    [InlineData("jpy", 1, "2.5", "6")]
    [InlineData("KWD", 1, "1.2345", "2.470")]
    public async Task Each_line_is_rounded_half_away_from_zero_to_the_minor_unit(string currency, int quantity, string price, string total)
    {
        var line = new Line(_sku, quantity, decimal.Parse(price, System.Globalization.CultureInfo.InvariantCulture));

        var order = (await Api.PostAsync("orders", OrderOf(line, line) with { Currency = currency })).EnsureSuccess().Json();

        Assert.Equal((total, currency.ToUpperInvariant()), ((string?)order["total"], (string?)order["currency"]));
    }

    [Fact]
    public async Task The_total_is_lines_plus_shipping_and_tax_less_the_discount()
    {
        var order = await Api.PlaceAsync(OrderOf(_sku, 2) with { ShippingAmount = 3.95m, TaxAmount = 1.10m, DiscountAmount = 5m });

        Assert.Equal(15.05m, order.Total);
    }

    [Fact]
    public async Task Yen_reach_the_provider_with_no_decimals()
    {
        var order = await PlaceAsync(OrderOf(new Line(await NewSkuAsync(2), 2, 500m)) with { Currency = "JPY" });
        await ShipsAsync(order);

        Assert.Equal("1000", (string?)(await Api.GetAsync($"payments/{order.Id}")).Json()["capturedAmount"]);
        Assert.Equal(1000m, Assert.Single(await Api.ChargesAsync(order.Id)).Amount);
    }

    [Theory]
    [InlineData("gb", "GB")]
    [InlineData("DEU", "DE")]
    [InlineData("united kingdom", "GB")]
    [InlineData("UK", "GB")]
    [InlineData("EIRE", "IE")]
    [InlineData("RSA", "ZA")]
    [InlineData("USA", "US")]
    [InlineData("Czech Republic", "CZ")]
    public async Task A_country_is_stored_as_two_letters(string given, string stored)
    {
        var request = OrderOf(_sku);

        var reply = await Api.PostAsync("orders", request with { ShipTo = request.ShipTo! with { Country = given } });

        Assert.Equal(stored, (string?)reply.EnsureSuccess().Json()["shipTo"]!["country"]);
    }

    [Fact]
    public async Task Orders_are_listed_by_buyer_and_status_one_page_at_a_time()
    {
        var sku = await NewSkuAsync(10);
        var orders = await AtOnceAsync(7, index => PlaceAsync(OrderOf(sku, 1, index < 5 ? "pm_card_visa" : "pm_card_visa_chargeDeclined")));
        await AuditAsync(orders);
        var route = $"orders?email={Uri.EscapeDataString(Email)}";

        Assert.Equal(3, (await Api.GetAsync($"{route}&limit=3")).Read<Page<Order>>().Items.Count);
        Assert.Equal(orders.Select(order => order.Id).Order(), (await Api.ListAsync<Order>(route, pageSize: 3)).Select(order => order.Id).Order());
        Assert.Equal(
            orders[5..].Select(order => order.Id).Order(),
            (await Api.ListAsync<Order>($"{route}&status=cancelled", pageSize: 1)).Select(order => order.Id).Order());
    }

    [Fact]
    public async Task The_payment_token_is_never_shown_again()
    {
        const string token = "pm_card_visa";
        var request = OrderOf(await NewSkuAsync(1), 1, token);
        var placed = await Api.PostAsync("orders", request);
        var id = placed.Read<Order>().Id;
        await ShipsAsync(new(id, request, 7.50m));

        string[] routes = [$"orders/{id}", "orders", $"payments/{id}", "payments", $"sandbox/charges?orderId={id}", $"shipments/{id}", $"notifications?orderId={id}"];
        var replies = await Task.WhenAll(routes.Select(Api.GetAsync));

        Assert.All(replies.Append(placed), reply => Assert.DoesNotContain(token, reply.EnsureSuccess().Body));
        Assert.All(Stack.Mailbox.To(Email), mail => Assert.DoesNotContain(token, mail.Text + mail.Html));
        Assert.All(Stack.Processes, process => Assert.DoesNotContain(token, File.ReadAllText(process.LogFile)));
        Assert.All(Stack.Processes, process => Assert.DoesNotContain(Email, File.ReadAllText(process.LogFile)));
    }
}
