using System.Text.Json;
using Orderflow.Chassis;
using Orderflow.Harness;
using Orderflow.Orders;
using static Orderflow.Tests.Spreadsheets.StockFileTests;

namespace Orderflow.Tests.Spreadsheets;

public sealed class OrderFileTests
{
    private const string Shopify = """
        Name,Email,Financial Status,Fulfillment Status,Currency,Shipping,Taxes,Total,Discount Amount,Cancelled at,Lineitem quantity,Lineitem price,Lineitem sku,Shipping Name,Shipping Address1,Shipping City,Shipping Zip,Shipping Country
        #1,buyer@example.com,paid,unfulfilled,USD,5.00,2.00,26.00,1.00,,1,10.00,A,Example Buyer,1 Main Street,Boston,'02108,US
        #1,buyer@example.com,,,,,,,,,2,5.00,B,,,,,
        #2,buyer@example.com,pending,unfulfilled,USD,0,0,10.00,0,,1,10.00,,,,,,
        #3,buyer@example.com,paid,fulfilled,USD,0,0,10.00,0,,1,10.00,A,,,,,
        #4,buyer@example.com,paid,unfulfilled,USD,0,0,10.00,0,2026-01-02 10:00:00 +0000,1,10.00,A,,,,,
        #5,buyer@example.com,paid,unfulfilled,GBP,0,2.00,12.00,0,,1,12.00,A,Example Buyer,12 Mill Lane,Leeds,LS1 4AP,GB
        #6,buyer@example.com,paid,unfulfilled,GBP,0,0,15.00,0,,1,12.00,A,Example Buyer,12 Mill Lane,Leeds,LS1 4AP,GB
        """;

    private static readonly string Sample = File.ReadAllText(Path.Combine(Repository.Root, "examples", "orders.csv"));

    [Fact]
    public void The_rows_of_a_reference_make_one_order_with_points_or_with_commas()
    {
        var orders = new OrderFile(Of(Sample)).Orders;
        var german = Sample.Replace(",", ";").Replace("; ", ", ").Replace(".com", "_com").Replace(".", ",").Replace("_com", ".com").Replace("1249,50", "1.249,5");

        Assert.Equal([27.20m, 59.60m, 1249.50m], orders.Select(filed => filed.Order.Content.Total));
        Assert.Equal("01067", orders[1].Order.Content.ShipTo.PostalCode);
        Assert.Equal(orders.Select(filed => filed.Fingerprint), new OrderFile(Of(german)).Orders.Select(filed => filed.Fingerprint));
    }

    [Theory]
    [InlineData("MUG-RED", "", "row 3, column sku: Is required")]
    [InlineData(",1,8.25", ",0,8.25", "row 3, column quantity: \"0\": Must be from 1")]
    [InlineData(",DE,", ",Narnia,", "row 4, column country: \"Narnia\"")]
    [InlineData("8.25,,", "8.25,1.00,", "row 3, column shippingAmount: \"1.00\": Differs from row 2")]
    [InlineData("5.00,external", "5.00,", "row 4, column paymentMethod: Is required")]
    [InlineData("A-1002", "", "row 4, column reference: Is required")]
    [InlineData("A-1003", "Total", "row 5, column reference: \"Total\": Looks like a row of totals")]
    [InlineData("discountAmount", "discuont", "Looks like discountAmount")]
    [InlineData("unitPrice", "cost", "lacks: unitPrice")]
    public void An_error_names_the_row_the_column_and_the_value(string good, string bad, string expected) =>
        Assert.Contains(expected, Refused(Sample.Replace(good, bad)).Detail);

    [Theory]
    [InlineData("external", "4242 4242 4242 4242", "4242")]
    [InlineData("8.25,,,", "8.25,,,secret", "secret")]
    [InlineData("3.95,,pm_card_visa", "3.95,pm_card_visa", "pm_card_visa")]
    public void An_error_never_shows_a_token_or_a_card(string good, string bad, string secret) =>
        Assert.DoesNotContain(secret, JsonSerializer.Serialize(Refused(Sample.Replace(good, bad))));

    [Fact]
    public void Of_a_shopify_export_only_paid_open_orders_are_placed_and_odd_totals_are_reported()
    {
        var file = new OrderFile(Of(Shopify));

        Assert.Equal(
            [("#1", 26m, "external"), ("#5", 12m, "external"), ("#6", 12m, "external")],
            file.Orders.Select(filed => (filed.Order.Reference, filed.Order.Content.Total, filed.Order.PaymentMethod)));
        Assert.Equal("02108", file.Orders[0].Order.Content.ShipTo.PostalCode);
        Assert.Equal(["#2", "#3", "#4"], file.Skipped.Select(order => order.Reference));
        Assert.Collection(file.Remarks, tax => Assert.Contains("#5 include the tax", tax.Message), total => Assert.Contains("#6 does not match", total.Message));
        Assert.Contains("row 3, column Lineitem sku: Is required", Refused(Shopify.Replace("5.00,B", "5.00,")).Detail);
    }

    private static Refusal Refused(string text) => Assert.Throws<RefusalException>(() => new OrderFile(Of(text))).Refusal;
}
