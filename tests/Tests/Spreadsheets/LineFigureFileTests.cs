using ClosedXML.Excel;
using Orderflow.Chassis;
using Orderflow.Orders;
using static Orderflow.Tests.Spreadsheets.StockFileTests;

namespace Orderflow.Tests.Spreadsheets;

/// <summary>The discount and tax of each line, in our own columns and in the shops' exports.</summary>
public sealed class LineFigureFileTests
{
    private static readonly string Own = Sample("orders-by-line.csv");

    [Fact]
    public void Each_line_and_the_shipping_cost_what_their_own_columns_say()
    {
        var orders = new OrderFile(Of(Own)).Orders;

        Assert.Equal(["119.00@19 107.00@7 + 5.95@19", "100.00 50.00 + 0.00", "23.09@2.6 + 0.00"], orders.Select(Paid));
        Assert.Equal([231.95m, 150m, 23.09m], orders.Select(filed => filed.Order.Content.Total));
    }

    [Theory]
    [InlineData("19%", "19")]
    [InlineData("\"19,0\"", "19")]
    [InlineData("\"7,70 %\"", "7.7")]
    [InlineData("%18", "18")]
    [InlineData("8.875", "8.875")]
    [InlineData("0.25%", "0.25")]
    [InlineData("0", "0")]
    [InlineData("１０％", "10")]
    public void A_rate_is_read_as_people_type_it(string cell, string rate) =>
        Assert.Equal(rate, $"{new OrderFile(Of(Own.Replace("19.00,19,", $"19.00,{cell},"))).Orders[0].Order.Content.Lines[0].TaxRate}");

    [Theory]
    [InlineData(0.19, "0%")]
    [InlineData(0.19, "0.00\\ %")]
    [InlineData(19, "0\"%\"")]
    [InlineData(19, "0.0")]
    public void A_workbooks_rate_is_what_its_cell_shows(double value, string format) =>
        Assert.Equal(19m, new OrderFile(WorkbookWith("taxRate", value, format)).Orders[0].Order.Content.Lines[0].TaxRate);

    [Theory]
    [InlineData("lineDiscountAmount")]
    [InlineData("discount")]
    [InlineData("VAT")]
    public void A_workbooks_percent_cell_is_not_taken_for_a_few_cents(string heading)
    {
        var refused = Assert.Throws<RefusalException>(() => new OrderFile(WorkbookWith(heading, 0.1, "0%")));

        Assert.Contains("Is a percentage", refused.Refusal.Detail);
    }

    [Theory]
    [InlineData("VAT %", "19", "column VAT %: Names a percentage")]
    [InlineData("VAT,VAT (%)", "19.00,19", "column VAT (%): Names a percentage")]
    [InlineData("Discount %", "10", "column Discount %: Names a percentage")]
    [InlineData("Shipping %", "5", "column Shipping %: Names a percentage")]
    [InlineData("Discount percent", "10", "Looks like discountAmount, which is an amount of money and no percentage")]
    [InlineData("Discount", "10%", "column Discount: \"10%\": Is a percentage")]
    public void A_percentage_is_not_taken_for_an_amount_of_the_order(string heading, string cell, string expected)
    {
        var file = Of(
            $"reference,currency,delivery,paymentMethod,sku,quantity,unitPrice,{heading}\nA,EUR,pickup,external,MUG,1,100,{cell}");

        Assert.Contains(expected, Assert.Throws<RefusalException>(() => new OrderFile(file)).Refusal.Detail);
    }

    [Theory]
    [InlineData("100.00,50.00", "100.00,150.00", "row 5, column lineDiscountAmount: \"150.00\": Is 150.00, but the line costs only 100.00.")]
    [InlineData("10.00,5.00", "10.00,12.00", "row 2, column shippingDiscountAmount: \"12.00\": Is 12.00, but the shipping costs only 10.00.")]
    [InlineData("shippingTaxRate", "taxAmount", "row 2, column taxAmount: \"19\": Is 19.00, but the taxes on the lines and the shipping add up to 26.95.")]
    [InlineData("19.00,19,", "19.00,0.19,", "row 2, column taxRate: \"0.19\": Is ambiguous: write 19% or 0.19%.")]
    [InlineData("19.00,19,", "19.00,standard,", "row 2, column taxRate: \"standard\": Must be a percentage")]
    [InlineData("100.00,50.00", "100.00,50%", "row 5, column lineDiscountAmount: \"50%\": Is a percentage")]
    [InlineData("lineDiscountAmount", "Line discount %", "column Line discount %: Names a percentage")]
    [InlineData("lineDiscountAmount", "lineDiscuontAmount", "Looks like lineDiscountAmount")]
    public void A_wrong_figure_is_named_by_its_cell_with_both_sides(string good, string bad, string expected) =>
        Assert.Contains(expected, Assert.Throws<RefusalException>(() => new OrderFile(Of(Own.Replace(good, bad)))).Refusal.Detail);

    // The order is shipping, taxes, total and discount. A line is its price, discount, whether it is taxable, and its taxes.
    [Theory]
    [InlineData("0,0,150,50", "100,0,true", "100,50,true", "100.00 50.00 + 0.00")]
    [InlineData("0,0,150,0", "100,0,true", "100,50,true", "100.00 50.00 + 0.00")]
    [InlineData("0,0,150,0", "100,0,true", "50,50,true", "100.00 50.00 + 0.00")]
    [InlineData("10,32,192,50", "100,0,true,VAT 20%,32", "100,50,true", "120.00@20 60.00@20 + 12.00@20")]
    [InlineData("10,30,190,50", "100,0,true,VAT 20%,30", "100,50,true", "120.00@20 60.00@20 + 10.00")]
    [InlineData("12,22,232,0", "120,0,true,VAT 20%,22", "100,0,false", "120.00@20 100.00 + 12.00@20")]
    [InlineData("0,20,160,0", "100,0,true,VAT 20% (Included),20", "40,0,true", "120.00@20 40.00 + 0.00")]
    [InlineData("0,10.15,150.15,0", "100,0,true,State Tax 6%,8.40,County Tax 1.25%,1.75", "40,0,true", "107.25@7.25 42.90@7.25 + 0.00")]
    [InlineData("10,23.70,173.70,0", "100,0,true,MwSt 19%,20.90,MwSt 7%,2.80", "40,0,true", "119.00@19 42.80@7 + 11.90@19")]
    [InlineData("10,27.90,237.90,0", "100,0,true,MwSt 19%,19", "100,0,true,MwSt 7%,7", "119.00@19 107.00@7 + 11.90@19")]
    [InlineData("0,20,220,0", "100,0,true", "100,0,false", "120.00 100.00 + 0.00")]
    public void A_shopify_line_keeps_the_discount_and_tax_that_the_file_determines(string order, string first, string second, string paid) =>
        Assert.Equal(paid, Paid(Shopify(order, first, second)));

    [Theory]
    [InlineData("0,26,226,0", "100,0,true,MwSt 19%,19,MwSt 7%,7", "100,0,true", "113.00 113.00 + 0.00")]
    [InlineData("0,26,226,0", "100,0,true,VAT,26", "100,0,true", "113.00 113.00 + 0.00")]
    [InlineData("0,26,226,0", "100,0,true,VAT 20%,26", "100,0,true,VAT 20%,26", "113.00 113.00 + 0.00")]
    [InlineData("0,0,50,150", "100,0,true", "100,150,true", "25.00 25.00 + 0.00")]
    public void Where_a_shopify_file_cannot_tell_the_totals_are_shared_by_amount(string order, string first, string second, string paid) =>
        Assert.Equal(paid, Paid(Shopify(order, first, second)));

    [Theory]
    [InlineData("19.00", "119.00@19 53.50@7 + 11.90@19")]
    [InlineData("90.00", "116.27 58.13 + 10.00")]
    public void A_woocommerce_line_keeps_its_tax_unless_that_disagrees_with_the_order(string firstTax, string paid)
    {
        const string Order = "7,Processing,1 Example Street,Dresden,DE,Example,Flat rate,50.00,10.00,24.40,184.40";
        var file = new OrderFile(
            Of("Order Number,Order Status,Address 1&2 (Billing),City (Billing),Country Code (Billing),First Name (Billing),Shipping Method Title,"
                + "Cart Discount Amount,Order Shipping Amount,Order Total Tax Amount,Order Total Amount,"
                + "SKU,Quantity,Item Cost,Item Discount Amount,Order Line Tax,Tax Rate (calculated)\n"
                + $"{Order},MUG,1,100.00,0,{firstTax},18.99\n{Order},BOOK,1,50.00,50.00,3.5,7"),
            Currency.Of("EUR"));

        Assert.Equal(paid, Paid(Assert.Single(file.Orders)));
    }

    private static ParsedOrder Shopify(string order, string first, string second) => Assert.Single(new OrderFile(Of(
        "Name,Financial Status,Fulfillment Status,Currency,Shipping Address1,Shipping City,Shipping Country,Shipping,Taxes,Total,Discount Amount,"
        + "Lineitem quantity,Lineitem sku,Lineitem price,Lineitem discount,Lineitem taxable,Tax 1 Name,Tax 1 Value,Tax 2 Name,Tax 2 Value\n"
        + $"#1,paid,unfulfilled,EUR,,,,{order},1,A,{first}\n#1,,,,,,,,,,,1,B,{second}")).Orders);

    private static Upload WorkbookWith(string heading, double value, string format) => WorkbookTests.Workbook(book =>
    {
        XLCellValue[] headings = ["reference", "currency", "delivery", "sku", "quantity", "unitPrice", "paymentMethod", heading];
        var sheet = WorkbookTests.Fill(book.AddWorksheet(), headings, ["A", "EUR", "pickup", "MUG", 1, 100, "external", value]);
        sheet.Cell(2, headings.Length).Style.NumberFormat.Format = format;
    });

    /// <summary>What is paid for each line, and after the plus for the shipping, each with its rate.</summary>
    private static string Paid(ParsedOrder filed)
    {
        static string Part(decimal? paid, decimal? rate) => rate is null ? $"{paid:F2}" : $"{paid:F2}@{rate}";

        var content = filed.Order.Content;
        var lines = content.Lines.Select(line => Part(line.PaidAmount, line.TaxRate));
        return $"{string.Join(' ', lines)} + {Part(new PriceBreakdown(content).PaidForShipping, content.ShippingTaxRate)}";
    }
}
