using static Orderflow.Chassis.CellKind;

namespace Orderflow.Inventory;

/// <summary>
/// Etsy's download of the listings that are for sale. A listing is one row, with one count for all its variations.
/// Its description is a whole page of text, so the title is read instead.
/// </summary>
internal static class EtsyLayouts
{
    // Every language has the title, description, price, currency, quantity, tags and materials first.
    private const int TitleIndex = 0;
    private const int CurrencyIndex = 3;
    private const int QuantityIndex = 4;
    private const int FirstImageIndex = 7;

    // At least one image, and a variation's type, name and values.
    private const int MinNumberedColumns = 4;

    public static readonly Column Title = new(Text, "TITLE", "TITEL");

    private static readonly Column Sku = new(Code, "SKU", "BESTANDSEINHEIT");
    private static readonly Column Quantity = new(Count, "QUANTITY", "STÜCKZAHL");

    // These are not read. They only distinguish Etsy's file from one with our own columns.
    private static readonly Column CurrencyCode = new(Text, "CURRENCY_CODE", "WÄHRUNGSCODE");
    private static readonly Column Materials = new(Text, "MATERIALS", "MATERIALIEN");

    public static Layout ByHeadings { get; } =
        new("etsy", [CurrencyCode, Materials, Sku, Quantity], [Title]) { Key = Sku, IsExport = true };

    public static Layout Translated { get; } = ByHeadings with { FindColumns = FindByOrder };

    /// <summary>Etsy joins the SKUs of a listing's variations with commas.</summary>
    public static bool HasSeveralSkus(SheetRow row) => row.Raw(Sku).Contains(',');

    private static Dictionary<Column, int>? FindByOrder(TableStart table)
    {
        // The images and the variations have numbered headings. The SKU comes after them.
        var numbered = table.Headings.Skip(FirstImageIndex).TakeWhile(heading => heading.Any(char.IsDigit)).Count();
        var skuIndex = FirstImageIndex + numbered;
        var isEtsy = numbered >= MinNumberedColumns
            && skuIndex < table.Headings.Count
            && !table.Headings.Where((_, index) => index != skuIndex).Contains("SKU", StringComparer.OrdinalIgnoreCase)
            && table.HeadingAt(FirstImageIndex).EndsWith('1')
            && table.MostCellsAre(CurrencyIndex, cell => Currency.Find(cell) is not null)
            && table.MostCellsAre(FirstImageIndex, cell => cell.StartsWith("http", StringComparison.OrdinalIgnoreCase));
        return isEtsy ? new() { [Title] = TitleIndex, [Quantity] = QuantityIndex, [Sku] = skuIndex } : null;
    }
}
