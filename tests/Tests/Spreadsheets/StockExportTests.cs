using Orderflow.Chassis;
using Orderflow.Inventory;
using static Orderflow.Tests.Spreadsheets.StockFileTests;

namespace Orderflow.Tests.Spreadsheets;

/// <summary>Stock files that other programs wrote.</summary>
public sealed class StockExportTests
{
    [Theory]
    [InlineData("shopify-stock-named-location.csv", "MUG-BLUE 1200 Mug - Blue|MUG-RED 15 Mug - Red|BOWL 0 Bowl", "5")]
    [InlineData("shopify-stock-repeats.csv", "MUG-BLUE 40 Mug - Blue|JUG 0 Jug|BOWL 7 Bowl", "3 6")]
    [InlineData("shopify-stock-unavailable.csv", "MUG-BLUE 7 Mug - Blue|JUG 1250 Jug", "")]
    [InlineData("shopify-products.csv", "MUG-BLUE 14 Mug - Blue|00417 0 Mug - Red|PDF-GLAZE untracked Glazing guide", "4")]
    [InlineData("shopify-products-2025.csv", "MUG-BLUE 14 Mug - Blue|MUG-RED 5 Mug - Red", "")]
    [InlineData("woocommerce-products.csv", "MUG-BLUE 14 Mug - Blue|MUG-RED 5 Mug - Red|PDF-GLAZE untracked Glazing guide", "2 6")]
    [InlineData("woocommerce-products-german.csv", "KRUG 8 Krug|TASSE 0 Tasse", "3")]
    [InlineData("woocommerce-plugin-products.csv", "MUG-BLUE 14 Mug - Blue|PDF-GLAZE untracked Glazing guide|VASE 0 Vase|JUG 0 Jug", "2")]
    [InlineData("till.csv", "MUG-BLUE 12 |JUG 0 |BOWL 1500 ", "")]
    [InlineData("square-items.csv", "MUG-BLUE 12 Mug - Blue|JUG 9 Jug", "4")]
    [InlineData("loyverse-items.csv", "10001 12 Blue mug|10002 untracked Gift wrap", "")]
    public void An_export_gives_its_counts_and_lists_the_rows_that_have_none(string name, string lines, string skipped)
    {
        var file = new StockFile(Of(Sample(name)));

        Assert.Equal(lines.Split('|'), file.Lines.Select(line => $"{line.Sku} {(line.Tracked == false ? "untracked" : line.OnHand)} {line.Description}"));
        Assert.Equal(skipped, string.Join(' ', file.Skipped.Listed.Select(row => row.Row)));
    }

    [Fact]
    public void A_bad_row_of_an_export_is_listed_unless_the_file_must_be_whole()
    {
        var upload = Of(Sample("woocommerce-products.csv").Replace(",14,", ",1.5,"));

        var file = new StockFile(upload);

        Assert.Equal(["MUG-RED", "PDF-GLAZE"], file.Lines.Select(line => line.Sku));
        Assert.Contains(new(3, "MUG-BLUE", "Stock: \"1.5\": Must be a whole number."), file.Skipped.Listed);
        Assert.Contains("row 3, column Stock", Refused(upload with { Partial = false }).Detail);
    }

    [Fact]
    public void Of_a_column_for_each_location_one_can_be_picked()
    {
        var upload = Of("Handle,Title,Option1 Name,Option1 Value,SKU,HS Code,Leeds,York,Remarks\nmug,Mug,Colour,Blue,MUG,691200,3,9,checked");

        Assert.Contains("The file has: Leeds, York.", Assert.Throws<RefusalException>(() => new StockFile(upload, "Hull")).Refusal.Detail);
        Assert.Equal(9, Assert.Single(new StockFile(upload, "york").Lines).OnHand);
    }

    [Theory]
    [InlineData("Handle,Title,Option1 Value,Variant SKU,Variant Inventory Tracker,Variant Price\nmug,Mug,Blue,MUG,shopify,7.50", "Products > Inventory")]
    [InlineData("Handle,Title,Option1 Value,SKU,Price\nmug,Mug,Blue,MUG,7", "no column of counts")]
    [InlineData("ID,Type,SKU,Name,In stock?\n1,simple,MUG,Mug,1", "only says yes or no")]
    [InlineData("sku,price\nMUG,7", "lacks: onHand")]
    public void A_file_with_no_counts_says_so_and_no_other_number_is_taken_for_one(string text, string cause) => Assert.Contains(cause, Refused(Of(text)).Detail);

    [Fact]
    public void A_product_export_gives_weights_and_turns_no_backorders_on()
    {
        var file = new StockFile(Of(Sample("shopify-products.csv").Replace("MUG-BLUE,300", "MUG-BLUE,453.59237")));

        Assert.Equal([454, 300, null], file.Lines.Select(line => line.Details.WeightGrams));
        Assert.All(file.Lines, line => Assert.Null(line.Details.Backorder));
    }

    [Fact]
    public void A_blank_count_makes_a_sku_untracked_only_where_the_shop_says_so() =>
        Assert.Equal(["B"], new StockFile(Of("SKU,Stock\nA,\nB,2")).Lines.Select(line => line.Sku));

    [Theory]
    [InlineData("00417", "417")]
    [InlineData("90.750", "90.75")]
    [InlineData("90.750", "90,75")]
    [InlineData("12E3", "12000")]
    [InlineData("1,200", "1200")]
    [InlineData("+4417", "4417")]
    [InlineData("10001", "10001.0")]
    [InlineData("10001", "10,001")]
    [InlineData("10001", "10.001,00")]
    [InlineData("10001", "10\u00A0001")]
    [InlineData("10001", "１０００１")]
    [InlineData("1234567890123456", "1234567890123450")]
    [InlineData("1-2", "02-Jan")]
    [InlineData("1-2", "1-Feb")]
    [InlineData("1-2", "01. Feb")]
    [InlineData("1/2", "02/01/2026")]
    [InlineData("1-2", "2026-01-02")]
    [InlineData("3-45", "Mar-45")]
    [InlineData("MARCH1", "01-Mar")]
    [InlineData("10-11-12", "10/11/2012")]
    [InlineData("1:30", "01:30:00")]
    [InlineData("true", "TRUE")]
    public void What_a_spreadsheet_makes_of_a_sku_is_known_as_its_twin(string stored, string copy)
    {
        Assert.Matches($"(?i){MangledCodes.OriginalPattern.Replace("[:alpha:]", @"\p{L}")}", stored);
        Assert.NotEmpty(MangledCodes.KeysOfCopy(copy).Intersect(MangledCodes.KeysOfOriginal(stored)));
    }

    [Theory]
    [InlineData("417", "00417")]
    [InlineData("90.75", "90.750")]
    [InlineData("90.75", "9075")]
    [InlineData("1-2", "2-1")]
    [InlineData("1-2", "03-Jan")]
    [InlineData("12-MUG", "12-JUG")]
    public void What_no_spreadsheet_makes_of_a_sku_is_a_new_one(string stored, string other) =>
        Assert.Empty(MangledCodes.KeysOfCopy(other).Intersect(MangledCodes.KeysOfOriginal(stored)));
}
