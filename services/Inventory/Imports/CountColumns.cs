using System.Text.RegularExpressions;
using static Orderflow.Inventory.StockColumns;

namespace Orderflow.Inventory;

/// <summary>
/// The columns that have the counts of one location. If <c>LocationName</c> is null, each row names its own location.
/// A recount that somebody has filled in wins over the exported figure.
/// </summary>
internal sealed partial record CountColumns(Column Exported, Column Recount, string? LocationName)
{
    private const int MaxHeadings = 2000;

    /// <summary>Finds the columns of every location, or only those of <paramref name="location"/>.</summary>
    public static CountColumns[] FindAll(Sheet sheet, string? location)
    {
        if (sheet.Layout == ShopifyProductsUncounted)
        {
            throw InvalidFile(
                "This Shopify product export has no counts. Export Products > Inventory instead, which has them.");
        }

        if (sheet.Layout == WooCommerceLayouts.Unclear)
        {
            throw InvalidFile(
                "Looks like a WooCommerce product export, but it is unclear which columns hold the SKU and the count. "
                + "Export it with all columns, or give those two the headings SKU and Stock.");
        }

        if (sheet.Layout.Required[^1] is { Kind: CellKind.Count } count)
        {
            if (sheet.Layout == WooCommerceLayouts.Translated || sheet.Layout == EtsyLayouts.Translated)
            {
                sheet.Remark(
                    sheet.Format.HeaderRow,
                    "The columns are known by their order. "
                    + $"The SKUs are read from {sheet.HeadingOf(sheet.Layout.Key!)}, "
                    + $"and the counts from {sheet.HeadingOf(count)}.");
            }

            // WooCommerce's "In stock?" is 1 for yes.
            if (sheet.HeadingOf(count).EndsWith('?'))
            {
                throw InvalidFile(
                    $"The column {sheet.HeadingOf(count)} only says yes or no. "
                    + "Export the column Stock too, under that heading.");
            }

            return [new(count, Recounted, LocationName: null)];
        }

        return FindPerLocation(sheet, location);
    }

    public static bool IsNotStocked(string cell) =>
        string.Concat(cell.Where(char.IsLetter)).Equals("notstocked", StringComparison.OrdinalIgnoreCase);

    public Column Of(SheetRow row) => row.Raw(Recount) is "" ? Exported : Recount;

    private static CountColumns[] FindPerLocation(Sheet sheet, string? location)
    {
        var found = sheet.OtherHeadings.Take(MaxHeadings)
            .Select(heading => (Heading: heading, Name: LocationMap.NormalizeSpaces(LocationIn(sheet, heading) ?? "")))
            .Where(column => column.Name is not "")
            .ToList();
        if (found is [])
        {
            throw InvalidFile("Has no column of counts. Export the stock with its quantities, or add a column onHand.");
        }

        var chosen = found.FindAll(column =>
            location is null || LocationMap.NameComparer.Equals(location, column.Name));
        if (chosen is [])
        {
            throw LocationMap.NotAmong(found.Select(column => column.Name));
        }

        if (chosen.Count > LocationMap.MaxLocations)
        {
            throw LocationMap.TooMany();
        }

        var columnsPerName = chosen.CountBy(column => column.Name, LocationMap.NameComparer);
        if (columnsPerName.FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw InvalidFile($"Has two columns for the location {Errors.Clean(repeated)}. Remove one of them.");
        }

        return [.. chosen.Select(column => ForHeading(sheet, column.Heading, column.Name))];
    }

    private static CountColumns ForHeading(Sheet sheet, string heading, string locationName)
    {
        sheet.Remark(sheet.Format.HeaderRow, $"The counts are read from the column {Errors.Clean(heading)}.");
        var wanted = $"New Quantity {locationName.Replace('_', ' ')}";
        var recountHeading = sheet.OtherHeadings.FirstOrDefault(other =>
            LocationMap.NameComparer.Equals(LocationMap.NormalizeSpaces(other.Replace('_', ' ')), wanted));
        var exported = sheet.Adopt(CellKind.Count, heading);
        var recount = recountHeading is null ? Recounted : sheet.Adopt(CellKind.Count, recountHeading);
        return new(exported, recount, locationName);
    }

    private static string? LocationIn(Sheet sheet, string heading)
    {
        if (sheet.Layout != ShopifyLocations)
        {
            var match = HeadingWithLocation().Match(heading);
            return match.Success ? match.Groups["place"].Value : null;
        }

        // Shopify's heading is only the location's name, so such a column is recognised by its cells.
        var hasCounts = !NotALocation().IsMatch(heading)
            && sheet.CellsUnder(heading).Take(50).Any(cell => Cells.IsNumber(cell) || IsNotStocked(cell));
        return hasCounts ? heading : null;
    }

    private static RefusalException InvalidFile(string problem) => new(Refusal.Invalid("file", problem));

    [GeneratedRegex(
        @"^(current[\s_]+quantity[\s_]+(?<place>.+)|in[\s_]+stock[\s_]*\[(?<place>.+)\])\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex HeadingWithLocation();

    [GeneratedRegex(
        @"^option\W?\d|^(hs\W?code|coo|bin\W?name|id|index|row|no\.?|#|unnamed: \d+)\z"
        + @"|\b(price|cost|weight|grams|barcode|position|incoming|committed|unavailable|totals?|sum)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex NotALocation();
}
