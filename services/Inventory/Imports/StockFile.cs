using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using static Orderflow.Chassis.CellKind;

namespace Orderflow.Inventory;

/// <summary>One SKU's count in a file. What is null stays as it was. Bare digits may have lost their zeros.</summary>
public sealed record StockLine(int Row, string Sku, long OnHand, string? Description, bool? Tracked, bool MayHaveLostZeros);

/// <summary>A stock file, read and checked: our own columns, or a Shopify inventory export.</summary>
public sealed class StockFile
{
    public const int MaxRows = 200_000;
    public const int MaxListed = 100;

    private static readonly Column Sku = new(Code, "sku", "stock code");
    private static readonly Column OnHand = new(Count, "onHand", "quantity", "qty");
    private static readonly Column Description = new(Text, "description");
    private static readonly Column Tracked = new(Text, "tracked");
    private static readonly Column Location = new(Text, "Location");
    private static readonly Column Handle = new(Text, "Handle");
    private static readonly Column Current = new(Count, "On hand (current)", "On hand");
    private static readonly Column Recounted = new(Count, "On hand (new)");
    private static readonly Column Available = new(Count, "Available");
    private static readonly Column[] Title = [new(Text, "Title"), new(Text, "Option1 Value"), new(Text, "Option2 Value"), new(Text, "Option3 Value")];

    private static readonly Layout Own = new("orderflow", [Sku, OnHand], [Description, Tracked, Location]) { Guarded = [Description, Tracked] };
    private static readonly Layout Shopify = new("shopify", [Handle, Sku, Current], [Recounted, Location, .. Title]);
    private static readonly Layout ShopifyAvailable = new("shopify", [Handle, Sku, Available], [Location, .. Title]);

    private readonly Sheet _sheet;
    private readonly Column _count;
    private readonly Dictionary<string, (StockLine Line, string Location)> _lines = [];

    /// <summary>Reads the whole file, or only the rows of <paramref name="location"/>.</summary>
    public StockFile(Upload upload, string? location = null)
    {
        _sheet = new(upload, MaxRows, Shopify, ShopifyAvailable, Own);
        _count = _sheet.Layout.Required[^1];
        SortedSet<string> locations = new(StringComparer.OrdinalIgnoreCase);
        foreach (var row in _sheet.Rows())
        {
            if (row.Raw(Location) is not "" and var place && locations.Count < MaxListed)
            {
                locations.Add(place);
            }

            if (location is null || row.Raw(Location).Equals(location, StringComparison.OrdinalIgnoreCase))
            {
                ChosenRows++;
                Take(row);
            }
        }

        if (location is null ? IsShopify && locations.Count > 1 : ChosenRows == 0)
        {
            var choices = locations.Count == 0 ? "The file names none." : $"The file has: {Errors.Clean(string.Join(", ", locations))}.";
            throw new RefusalException(Refusal.Invalid("location", $"Orderflow has one warehouse: name its location with ?location=. {choices}"));
        }

        _sheet.Errors.ThrowIfAny();
    }

    public SheetFormat Format => _sheet.Format;

    public IEnumerable<StockLine> Lines => _lines.Values.Select(entry => entry.Line);

    public int Skipped { get; private set; }

    public List<Remark> Remarks { get; } = [];

    private int ChosenRows { get; }

    private bool IsShopify => _sheet.Layout != Own;

    public string SkuCell(int row) => _sheet.Where(row, Sku);

    public string CountCell(int row) => _sheet.Where(row, _count);

    private void Take(SheetRow row)
    {
        var count = row.Raw(Recounted) is "" ? _count : Recounted;
        if (IsShopify && (row.Raw(Sku) is "" || row.Raw(count).Equals("not stocked", StringComparison.OrdinalIgnoreCase)))
        {
            Skip(row, row.Raw(Sku) is "" ? "it has no SKU" : "it is not stocked here");
        }
        else if (Read(row, count) is { } line && !_lines.TryAdd(line.Sku, (line, row.Raw(Location))))
        {
            var (first, location) = _lines[line.Sku];
            if (line with { Row = first.Row } == first && location == row.Raw(Location))
            {
                Skip(row, $"it repeats row {first.Row}");
            }
            else
            {
                row.Fail(Sku, $"Is also in row {first.Row}, with another count, description or location. Keep one row for each SKU.");
            }
        }
    }

    /// <summary>Holds the row to the rules of PUT /stock/{sku}.</summary>
    private StockLine? Read(SheetRow row, Column count)
    {
        var sku = row.Key(Sku);
        var onHand = row.Value(count);
        if (IsShopify && onHand is ['-', ..])
        {
            Remark(row, "The count is negative, as for an oversold product, and is taken as 0.");
            onHand = "0";
        }

        var description = IsShopify ? string.Join(" - ", Title.Select(row.Value).Where(part => part is not (null or "Default Title"))) : row.Value(Description);
        var errors = new FieldErrors();
        var request = RequestReader.Read<LineRequest>(JsonSerializer.SerializeToElement(new { sku, onHand, description }), errors)!;
        foreach (var (field, problems) in errors.ByPath)
        {
            row.Fail(field switch { "sku" => Sku, "onHand" => count, _ => IsShopify ? Title[0] : Description }, problems[0]);
        }

        var tracked = ReadTracked(row);
        return errors.Count > 0 ? null : new(row.Number, request.Sku, request.OnHand, request.Description, tracked, row.Raw(Sku).All(char.IsAsciiDigit));
    }

    private static bool? ReadTracked(SheetRow row)
    {
        switch (row.Raw(Tracked).ToLowerInvariant())
        {
            // A spreadsheet translates the export's true and false into its own language.
            case "true" or "yes" or "y" or "1" or "wahr" or "vrai" or "verdadero" or "vero" or "waar":
                return true;
            case "false" or "no" or "n" or "0" or "falsch" or "faux" or "falso" or "onwaar":
                return false;
            case not "":
                row.Fail(Tracked, "Must be true or false.");
                break;
        }

        return null;
    }

    private void Skip(SheetRow row, string reason)
    {
        Skipped++;
        Remark(row, $"Skipped: {reason}.");
    }

    private void Remark(SheetRow row, string message)
    {
        if (Remarks.Count < MaxListed)
        {
            Remarks.Add(new(row.Number, message));
        }
    }

    private sealed record LineRequest([Sku] string Sku, [Range(0, StockItem.MaxUnits)] long OnHand, [MaxLength(500)] string? Description);
}
