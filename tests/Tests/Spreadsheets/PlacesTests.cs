using Orderflow.Chassis;
using Orderflow.Inventory;
using static Orderflow.Tests.Spreadsheets.StockFileTests;

namespace Orderflow.Tests.Spreadsheets;

/// <summary>Which location each count of a file goes to.</summary>
public sealed class PlacesTests
{
    private const string Own = "sku,onHand,location\n";
    private const string Shopify = "Handle,SKU,On hand,Location\n";

    [Theory]
    [InlineData("shopify-stock-location-rows.csv")]
    [InlineData("shopify-stock-location-columns.csv")]
    public void Both_forms_of_a_shopify_file_are_read_whole(string name)
    {
        var file = new StockFile(Of(Sample(name)));

        Assert.Equal("MUG-BLUE 1200 leeds|MUG-BLUE 4 12-mill-lane|MUG-RED 15 leeds|BOWL 0 leeds|BOWL 7 12-mill-lane", Counts(file));
        Assert.Equal("Mug - Red", file.DetailsOf("MUG-RED").Description);
        Assert.Equal(["Leeds", "12 Mill Lane"], new LocationMap(file, []).New.Select(location => location.Name));
    }

    [Theory]
    [InlineData("Item Name,Variation Name,SKU,Current Quantity Leeds,New Quantity Leeds,Current Quantity York,New Quantity York\nMug,Regular,A,1,,9,2")]
    [InlineData("Handle,SKU,Name,Track stock,In stock [Leeds],Low stock [Leeds],In stock [York],Low stock [York]\nmug,A,Mug,Y,1,5,2,5")]
    [InlineData("Handle,Title,Option1 Value,SKU,Leeds,York,Total\nmug,Mug,Blue,A,1,2,3")]
    [InlineData(Own + "A,1,Leeds\nA,2,York\nA,2,YORK")]
    public void So_is_every_other_layout(string text) => Assert.Equal("A 1 leeds|A 2 york", Counts(new(Of(text))));

    [Theory]
    [InlineData("A,1,NORTH\nA,2,york  shop\nA,3,", "A 1 north|A 2 main|A 3 main")]
    [InlineData("A,1,leeds", "A 1 north")]
    [InlineData("A,1,Hull", "A 1 main")]
    [InlineData("A,1,Shelf 1\nB,2,Shelf 2", "A 1 main|B 2 main")]
    [InlineData("A,1,Leeds\nB,2,Hull", "A 1 north|B 2 hull")]
    [InlineData("A,1,North!\nA,2,Köln (Süd)\nA,3,★", "A 1 north-2|A 2 köln-süd|A 3 location")]
    [InlineData("A,1,St Ives\nA,2,st-ives", "A 1 st-ives-2|A 2 st-ives")]
    public void A_location_is_known_by_code_or_name_and_a_lone_stranger_is_main(string rows, string counts) =>
        Assert.Equal(counts, Counts(new(Of(Own + rows)), At("north", "Leeds"), At("main", "York Shop")));

    [Fact]
    public void A_picked_location_goes_to_main_until_it_is_one_of_ours()
    {
        var file = new StockFile(Of(Shopify + "a,A,1,Leeds\na,A,2,York"), "york");

        Assert.Equal(("A 2 main", "A 2 y"), (Counts(file, At("leeds", "Leeds")), Counts(file, At("y", "York"))));
        Assert.Contains("York is none of the locations here", new LocationMap(file, []).Remark);
    }

    [Theory]
    [InlineData("shop", "could be any of the locations a, b")]
    [InlineData("7", "looks like the location 007")]
    [InlineData("#N/A", "cannot name a location")]
    [InlineData("Hu\0ll", "cannot name a location")]
    public void A_location_in_doubt_refuses_the_file(string place, string cause) => Assert.Contains(
        cause, Assert.Throws<RefusalException>(() => Counts(new(Of($"{Own}A,1,main\nA,2,{place}")), At("a", "Shop"), At("b", "Shop"), At("007", "Depot"))).Refusal.Detail);

    [Fact]
    public void A_count_with_no_location_or_under_two_names_is_not_guessed_at()
    {
        var file = new StockFile(Of(Shopify + "a,A,1,north\na,A,2,Leeds\nb,B,3,Leeds\nc,C,4,"));

        Assert.Equal([0, 1, 3], new LocationMap(file, [At("north", "Leeds")]).Misplaced().Keys.Order());
    }

    [Fact]
    public void A_skus_details_are_gathered_from_its_rows_and_must_agree()
    {
        const string Rows = "sku,onHand,location,backorder,lowStockAt,weightGrams\nA,1,Leeds,yes,,heavy\nA,2,York,,5,300";
        var file = new StockFile(Of(Rows));

        Assert.Equal(new(null, null, true, 5, 300), file.DetailsOf("A"));
        Assert.Contains("Left out: weightGrams", Assert.Single(file.Remarks).Message);
        Assert.Contains("row 4, column sku: \"A\": Has another lowStockAt", Refused(Of($"{Rows}\nA,3,Hull,,6,")).Detail);
    }

    [Fact]
    public void A_variant_whose_product_has_no_title_keeps_its_description() =>
        Assert.Null(new StockFile(Of("Handle,Title,Option1 Value,SKU,Leeds,York\nmug,,Red,A,1,2")).DetailsOf("A").Description);

    [Fact]
    public void Counts_at_other_locations_are_other_content() =>
        Assert.NotEqual(new StockFile(Of(Own + "A,1,Leeds\nA,2,York")).Fingerprint(null), new StockFile(Of(Own + "A,1,York\nA,2,Leeds")).Fingerprint(null));

    private static Location At(string code, string name) => new(code, name, null, null);

    private static string Counts(StockFile file, params Location[] ours)
    {
        var places = new LocationMap(file, ours);
        return string.Join('|', file.Lines.Select(line => $"{line.Sku} {line.OnHand} {places.CodeOf(line)}"));
    }
}
