using System.Text.RegularExpressions;
using static Orderflow.Inventory.StockColumns;

namespace Orderflow.Inventory;

/// <summary>Where a file has its counts. A recount that somebody has filled in wins over the exported figure.</summary>
internal sealed partial record CountColumns(Column Exported, Column Recount, bool IsOfOneLocation)
{
    private const int MaxLocations = 200;

    public static CountColumns In(Sheet sheet, string? location)
    {
        if (sheet.Layout == ShopifyProductsUncounted)
        {
            throw Bad("This Shopify product export has no counts. Export Products > Inventory instead, which has them.");
        }

        if (sheet.Layout.Required[^1] is { Kind: CellKind.Count } count)
        {
            // WooCommerce's "In stock?" is 1 for yes.
            return sheet.HeadingOf(count).EndsWith('?')
                ? throw Bad($"The column {sheet.HeadingOf(count)} only says yes or no. Export the column Stock too, under that heading.")
                : new(count, Recounted, IsOfOneLocation: false);
        }

        var places = sheet.OtherHeadings.Take(MaxLocations).Select(heading => (Heading: heading, Place: LocationIn(sheet, heading))).Where(column => column.Place is not null).ToList();
        if (places is [])
        {
            throw Bad("Has no column of counts. Export the stock with its quantities, or add a column onHand.");
        }

        if (places.FindAll(column => location?.Equals(column.Place, StringComparison.OrdinalIgnoreCase) ?? true) is not [var (chosen, place)])
        {
            throw WhichLocation(places.Select(column => column.Place!));
        }

        sheet.Remark(sheet.Format.HeaderRow, $"The counts are read from the column {Errors.Clean(chosen)}.");
        var recount = sheet.OtherHeadings.FirstOrDefault(heading => heading.Equals($"New Quantity {place}", StringComparison.OrdinalIgnoreCase));
        return new(sheet.Adopt(CellKind.Count, chosen), recount is null ? Recounted : sheet.Adopt(CellKind.Count, recount), IsOfOneLocation: true);
    }

    public static RefusalException WhichLocation(IEnumerable<string> names)
    {
        var choices = string.Join(", ", names) is { Length: > 0 } listed ? $"The file has: {Errors.Clean(listed)}." : "The file names none.";
        return new(Refusal.Invalid("location", $"Orderflow has one warehouse: name its location with ?location=. {choices}"));
    }

    public static bool IsNotStocked(string cell) => string.Concat(cell.Where(char.IsLetter)).Equals("notstocked", StringComparison.OrdinalIgnoreCase);

    public Column Of(SheetRow row) => row.Raw(Recount) is "" ? Exported : Recount;

    // Shopify gives a location's column no other heading than its name, so it is known by its cells.
    private static string? LocationIn(Sheet sheet, string heading) => sheet.Layout != ShopifyLocations
        ? Prefixed().Match(heading) is { Success: true } named ? named.Groups["place"].Value : null
        : !NoLocation().IsMatch(heading) && sheet.CellsUnder(heading).Take(50).Any(cell => Cells.IsNumber(cell) || IsNotStocked(cell)) ? heading : null;

    private static RefusalException Bad(string problem) => new(Refusal.Invalid("file", problem));

    [GeneratedRegex(@"^(current[\s_]+quantity[\s_]+(?<place>.+)|in[\s_]+stock[\s_]*\[(?<place>.+)\])\z", RegexOptions.IgnoreCase)]
    private static partial Regex Prefixed();

    [GeneratedRegex(@"^option\W?\d|^(hs\W?code|coo|bin\W?name|id)\z|\b(price|cost|weight|grams|barcode|position|incoming|committed|unavailable)\b", RegexOptions.IgnoreCase)]
    private static partial Regex NoLocation();
}
