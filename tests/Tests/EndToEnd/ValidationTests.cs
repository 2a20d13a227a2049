using System.Net;
using Orderflow.Cli.Api;

namespace Orderflow.Tests.EndToEnd;

public sealed class ValidationTests(TestBed bed) : SharedStackTest(bed)
{
    private string Valid => $$$"""
        {"customer":{"email":"{{{Email}}}"},"shipTo":{"name":"Example Buyer","line1":"12 Mill Lane","city":"Leeds","country":"GB"},
         "currency":"GBP","lines":[{"sku":"A","quantity":1,"unitPrice":1},{"sku":"B","quantity":2,"unitPrice":"2.50"}],
         "payment":{"method":"pm_card_visa"}}
        """;

    [Fact]
    public async Task The_required_fields_are_enough_with_money_as_a_number_or_a_string() =>
        Assert.Equal(6m, (await Api.PostAsync("orders", Valid)).Read<Order>().Total);

    [Theory]
    [InlineData("@example.com", "", "customer.email")]
    [InlineData("\"city\":\"Leeds\",", "", "shipTo.city")]
    [InlineData("\"Leeds\"", "\"Le\\u0000eds\"", "shipTo.city")]
    [InlineData("\"GB\"", "\"Atlantis\"", "shipTo.country")]
    [InlineData("\"GBP\"", "\"POUNDS\"", "currency")]
    [InlineData("\"sku\":\"B\"", "\"sku\":\"  \"", "lines[1].sku")]
    [InlineData("\"quantity\":2", "\"quantity\":0", "lines[1].quantity")]
    [InlineData("\"quantity\":2", "\"quantity\":1.5", "lines[1].quantity")]
    [InlineData("\"quantity\":2", "\"quantity\":1000001", "lines[1].quantity")]
    [InlineData("\"2.50\"", "\"-2.50\"", "lines[1].unitPrice")]
    [InlineData("\"2.50\"", "\"2.500000001\"", "lines[1].unitPrice")]
    [InlineData("\"2.50\"", "\"2,50\"", "lines[1].unitPrice")]
    [InlineData("\"currency\"", "\"discountAmount\":7,\"currency\"", "discountAmount")]
    [InlineData("\"currency\"", "\"discuontAmount\":1,\"currency\"", "discuontAmount")]
    [InlineData("\"currency\"", "\"currency\":\"EUR\",\"currency\"", "currency")]
    [InlineData("{\"method\":\"pm_card_visa\"}", "null", "payment")]
    [InlineData("\"currency\"", "\"delivery\":\"post\",\"currency\"", "delivery")]
    [InlineData("\"currency\"", "\"note\":\"a\\u0000\",\"currency\"", "note")]
    [InlineData("\"currency\"", "\"shippingMethod\":\"a\\nb\",\"currency\"", "shippingMethod")]
    [InlineData("\"currency\"", "\"metadata\":{\"a\":{}},\"currency\"", "metadata.a")]
    [InlineData("\"currency\"", "\"metadata\":{\"\\u0000\":\"a\"},\"currency\"", "metadata.\0")]
    [InlineData("\"currency\"", "\"metadata\":[],\"currency\"", "metadata")]
    [InlineData("\"currency\"", "\"orderedAt\":\"yesterday\",\"currency\"", "orderedAt")]
    [InlineData("\"currency\"", "\"total\":6.001,\"currency\"", "total")]
    [InlineData("\"email\"", "\"locale\":\"../de\",\"email\"", "customer.locale")]
    [InlineData("\"sku\":\"B\",\"quantity\":2,\"unitPrice\":\"", "\"description\":\"Voucher\",\"quantity\":2,\"unitPrice\":\"-", "total")]
    [InlineData("\"shipTo\":{\"name\":\"Example Buyer\",\"line1\":\"12 Mill Lane\",\"city\":\"Leeds\",\"country\":\"GB\"},", "", "shipTo")]
    [InlineData("pm_card_visa", "4242 4242 4242 4242", "payment.method")]
    public async Task A_bad_field_is_named_by_its_path_and_nothing_is_stored(string good, string bad, string path)
    {
        var reply = await Api.PostAsync("orders", Valid.Replace(good, bad));

        Assert.Equal([path], BadPaths(reply));
        Assert.Empty(await OwnOrdersAsync());
    }

    [Fact]
    public async Task Every_bad_field_is_reported_at_once()
    {
        var body = Valid.Replace("\"GB\"", "\"Atlantis\"").Replace("\"quantity\":1", "\"quantity\":-1").Replace("\"2.50\"", "true");

        Assert.Equal(["lines[0].quantity", "lines[1].unitPrice", "shipTo.country"], BadPaths(await Api.PostAsync("orders", body)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5001)]
    public async Task An_order_has_from_one_to_five_thousand_lines(int count) =>
        Assert.Equal(["lines"], BadPaths(await Api.PostAsync("orders", OrderOf([.. Enumerable.Repeat(new Line("A", 1, 1m), count)]))));

    [Fact]
    public async Task A_total_of_a_trillion_is_refused() =>
        Assert.Single(BadPaths(await Api.PostAsync("orders", OrderOf(new Line("A", 1_000_000, 1_000_000m)))));

    [Theory]
    [InlineData("{\"currency\":")]
    [InlineData("[]")]
    [InlineData("null")]
    public async Task A_body_that_is_no_json_object_is_refused(string body) => Assert.Single(BadPaths(await Api.PostAsync("orders", body)));

    [Theory]
    [InlineData("orders?limit=0", "limit")]
    [InlineData("orders?limit=501", "limit")]
    [InlineData("orders?status=lost", "status")]
    [InlineData("orders?after=nonsense", "after")]
    public async Task A_bad_query_is_named(string route, string parameter) => Assert.Equal([parameter], BadPaths(await Api.GetAsync(route)));

    [Theory]
    [InlineData("orders")]
    [InlineData("reservations")]
    [InlineData("payments")]
    [InlineData("shipments")]
    [InlineData("stock")]
    public async Task What_does_not_exist_is_a_404_problem(string route)
    {
        var reply = await Api.GetAsync($"{route}/{Guid.NewGuid()}");

        Assert.Equal((HttpStatusCode.NotFound, "application/problem+json"), (reply.Status, reply.ContentType));
    }

    private static string[] BadPaths(Reply reply)
    {
        Assert.True(reply is { Status: HttpStatusCode.BadRequest, ContentType: "application/problem+json" }, reply.ToString());
        return [.. reply.Json()["errors"]!.AsObject().Select(error => error.Key).Order(StringComparer.Ordinal)];
    }
}
