using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json;
using static Orderflow.Inventory.StockColumns;

namespace Orderflow.Inventory;

/// <summary>Reads a row of any layout into a line, under the rules of PUT /stock/{sku}.</summary>
internal sealed class StockRowReader(Sheet sheet)
{
    private const int MaxDescription = 500;
    private const int MaxGrams = 100_000_000;

    private (string Handle, string? Title) _product;

    private Column SkuColumn => sheet.Layout.Key!;

    private Column NameColumn =>
        Array.Find([Title, Name, AmazonLayouts.ItemName, EtsyLayouts.Title], sheet.Has) ?? Description;

    /// <summary>Says why an export's row is not about stock at all. Null if it is.</summary>
    public string? WhyNotStock(SheetRow row, CountColumns counts)
    {
        // These layouts name a product only in its first row, which may have no SKU.
        if ((sheet.Layout == ShopifyProducts || sheet.Layout == ShopifyLocations) && row.Raw(Title) is not "")
        {
            _product = (row.Raw(Handle), row.Value(Title));
        }

        var count = row.Raw(counts.Of(row));
        if (!sheet.Layout.IsExport || row.HasSlipped)
        {
            return null;
        }

        return count switch
        {
            _ when row.Raw(SkuColumn) is "" => "it has no SKU",
            _ when AmazonLayouts.IsFulfilledByAmazon(row) =>
                "Amazon fulfils it, so its units are in Amazon's warehouses",
            _ when EtsyLayouts.HasSeveralSkus(row) => "it has one count for several SKUs",
            _ when CountColumns.IsNotStocked(count) => "it is not stocked here",
            _ when count.Equals("parent", StringComparison.OrdinalIgnoreCase) =>
                "it shares its parent's stock, and a count here belongs to one SKU",
            "" when row.Raw(Kind).ToLowerInvariant() is "variable" or "grouped" or "external" =>
                "it only stands for other products",
            "" when IsCounted(row) != false => "it has no count",
            _ => null,
        };
    }

    /// <summary>Null if the row has a problem.</summary>
    public StockLine? Read(SheetRow row, CountColumns counts)
    {
        var sku = row.Key(SkuColumn);
        var count = counts.Of(row);
        var isCounted = IsCounted(row);
        if (isCounted == false && IsSoldOut(row))
        {
            sheet.Remark(
                row.Number, "The shop does not count it, but has marked it out of stock, so it is taken as 0.");
            return ValidateLine(row, sku, "0", count, tracked: true);
        }

        if (isCounted == false)
        {
            var uncounted = ValidateLine(row, sku, "0", count, tracked: false);
            return uncounted is null ? null : uncounted with { HasCount = false };
        }

        var onHand = row.Value(count);
        if (onHand is ['-', ..])
        {
            sheet.Remark(row.Number, "The count is negative, as for an oversold product, and is taken as 0.");
            onHand = "0";
        }

        if (ValidateLine(row, sku, onHand, count, row.Flag(Tracked) ?? isCounted) is not { } line)
        {
            return null;
        }

        var checksum = row.Raw(DetailsAtExport);
        var isUntouched = checksum is not ""
            && checksum.Equals(line.Details.Checksum(), StringComparison.OrdinalIgnoreCase);
        line = line with
        {
            Unavailable = Math.Max(0, ReadInteger(row, Unavailable) ?? 0),
            AtExport = ReadInteger(row, OnHandAtExport),
            Details = isUntouched ? line.Details with { IsUntouched = true } : line.Details,
        };
        if (line.Unavailable > 0)
        {
            sheet.Remark(
                row.Number,
                $"{line.Unavailable} of the {line.Counted} on hand are unavailable, and are not put up for sale.");
        }

        return row.Problem is null ? line : null;
    }

    private static bool IsSoldOut(SheetRow row) =>
        Cells.FlagOf(row.Raw(InStock)) == false || Letters(row.Raw(InStock)) is "outofstock";

    private static string Letters(string cell) => string.Concat(cell.Where(char.IsLetter)).ToLowerInvariant();

    private static long? ReadInteger(SheetRow row, Column column)
    {
        if (row.Value(column) is not { } text)
        {
            return null;
        }

        if (long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var units))
        {
            return units;
        }

        row.Fail(column, "Must be a whole number.");
        return null;
    }

    private static StockDetails DetailsOf(SheetRow row, string? description, bool? tracked) => new(
        description,
        tracked,
        row.Flag(Backorder),
        ReadInRange(row, LowStockAt, -1, (long)StockItem.MaxUnits),
        (int?)ReadInRange(row, WeightGrams, 0, MaxGrams) ?? ShopifyGrams(row));

    private static long? ReadInRange(SheetRow row, Column column, long least, long most)
    {
        var number = ReadInteger(row, column);
        if (number < least || number > most)
        {
            row.Fail(column, $"Must be from {least} to {most:N0}.");
            return null;
        }

        return number;
    }

    /// <summary>Shopify has fractions for a weight that was entered in ounces, and 0 for none.</summary>
    private static int? ShopifyGrams(SheetRow row)
    {
        var text = row.Value(Grams);
        var grams = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var read) ? read : 0;
        if (grams is < 0 or > MaxGrams)
        {
            row.Fail(Grams, $"Must be from 0 to {MaxGrams:N0}.");
        }

        return grams is > 0 and <= MaxGrams ? (int)Math.Max(1, Math.Round(grams)) : null;
    }

    /// <summary>Whether the shop keeps a count of the row's SKU. Null if the file does not say.</summary>
    private bool? IsCounted(SheetRow row)
    {
        if (sheet.Has(Tracker))
        {
            return row.Raw(Tracker) is not "";
        }

        if ((Cells.FlagOf(row.Raw(Managed)) ?? Cells.FlagOf(row.Raw(TrackStock))) is { } flag)
        {
            return flag;
        }

        if (row.Raw(Stock) is not "")
        {
            return true;
        }

        // A row that says "in stock" or "out of stock", but has no number, is not counted.
        return row.Raw(InStock) is not "" ? false : null;
    }

    /// <summary>Validates the cells as if they were a request, so that a file has the same rules as the API.</summary>
    private StockLine? ValidateLine(SheetRow row, string? sku, string? onHand, Column count, bool? tracked)
    {
        var errors = new FieldErrors();
        var json = JsonSerializer.SerializeToElement(new { sku, onHand, description = Describe(row) });
        var request = RequestReader.Read<LineRequest>(json, errors)!;
        foreach (var (field, problems) in errors.ByPath)
        {
            row.Fail(field switch { "sku" => SkuColumn, "onHand" => count, _ => NameColumn }, problems[0]);
        }

        if (row.Problem is not null)
        {
            return null;
        }

        var details = DetailsOf(row, request.Description, tracked);
        return new(row.Number, request.Sku, request.OnHand, details, IsBare: row.Raw(SkuColumn) == request.Sku);
    }

    private string? Describe(SheetRow row)
    {
        if (!sheet.Layout.IsExport)
        {
            return row.Value(Description);
        }

        var isSameProduct = row.Raw(Handle).Equals(_product.Handle, StringComparison.OrdinalIgnoreCase);
        var title = row.Value(NameColumn) ?? (isSameProduct ? _product.Title : null);
        if (title is null && sheet.Layout == ShopifyLocations)
        {
            // The product's first row is missing, and "Red" must not replace "Mug - Red".
            return null;
        }

        string?[] parts =
        [
            title,
            .. Options.Select(row.Value).Where(option => option is not "Default Title"),
            row.Raw(Variation) is "Regular" ? null : row.Value(Variation),
        ];
        var text = string.Join(" - ", parts.OfType<string>());
        if (text.Length <= MaxDescription)
        {
            return text;
        }

        var wouldSplitCharacter = char.IsLowSurrogate(text[MaxDescription]);
        return text[..(wouldSplitCharacter ? MaxDescription - 1 : MaxDescription)];
    }

    private sealed record LineRequest(
        [Sku] string Sku,
        [Range(0, StockItem.MaxUnits)] long OnHand,
        [MaxLength(MaxDescription)] string? Description);
}
