using System.Security.Cryptography;
using System.Text.Json;

namespace Orderflow.Inventory;

/// <summary>A stock file, read and checked: one line for each SKU.</summary>
public sealed class StockFile
{
    public const int MaxRows = 200_000;
    public const int MaxListed = 100;

    private readonly Sheet _sheet;
    private readonly CountColumns _counts;
    private readonly Dictionary<string, (StockLine Line, string Location)> _lines = [];
    private readonly HashSet<string> _disputed = [];

    /// <summary>Reads the whole file, or only the counts of <paramref name="location"/>.</summary>
    public StockFile(Upload upload, string? location = null)
    {
        _sheet = new(upload, MaxRows, StockColumns.Layouts);
        _counts = CountColumns.In(_sheet, location);
        location = _counts.IsOfOneLocation ? null : location;

        var (reader, locations, hasRows) = (new StockRowReader(_sheet, _counts), new SortedSet<string>(StringComparer.OrdinalIgnoreCase), false);
        foreach (var row in _sheet.AllRows())
        {
            if (row.Raw(StockColumns.Location) is not "" and var place && locations.Count < MaxListed)
            {
                locations.Add(place);
            }

            if (location is null || row.HasSlipped || row.Raw(StockColumns.Location).Equals(location, StringComparison.OrdinalIgnoreCase))
            {
                hasRows = true;
                Take(row, reader);
            }
        }

        if (location is null ? _sheet.Layout.IsExport && locations.Count > 1 : !hasRows)
        {
            throw CountColumns.WhichLocation(locations);
        }

        _sheet.ThrowIfRefused();
    }

    public SheetFormat Format => _sheet.Format;

    public bool IsPartial => _sheet.IsPartial;

    public IEnumerable<StockLine> Lines => _lines.Values.Select(entry => entry.Line).Where(line => !_disputed.Contains(line.Sku));

    public SkippedRows Skipped { get; } = new();

    public IEnumerable<Remark> Remarks => _sheet.Remarks;

    public bool Names(string sku) => _lines.ContainsKey(sku);

    public string SkuCell(int row) => _sheet.Where(row, _sheet.Layout.Key!);

    public string CountCell(int row) => _sheet.Where(row, _counts.Exported);

    /// <summary>Stands for the file's content. A receipt of format 1 holds the part before the point, and nothing else.</summary>
    public string Fingerprint(DateTimeOffset? asOf)
    {
        using var counts = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var rest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        rest.AppendData(JsonSerializer.SerializeToUtf8Bytes(asOf));
        foreach (var line in Lines)
        {
            counts.AppendData(JsonSerializer.SerializeToUtf8Bytes(new { line.Sku, OnHand = line.Counted, line.Description, line.Tracked }));
            rest.AppendData(JsonSerializer.SerializeToUtf8Bytes(new { line.HasCount, line.Unavailable, line.AtExport, line.KeepsDetails }));
        }

        return $"{Convert.ToBase64String(counts.GetHashAndReset())}.{Convert.ToBase64String(rest.GetHashAndReset())}";
    }

    private void Take(SheetRow row, StockRowReader reader)
    {
        if (reader.WhyNotStock(row) is { } reason)
        {
            Pass(row, reason);
        }
        else if (reader.Read(row) is not { } line)
        {
            Skipped.Add(row.Number, row.Raw(_sheet.Layout.Key!), row.Problem!);
        }
        else if (!_lines.TryAdd(line.Sku, (line, row.Raw(StockColumns.Location))))
        {
            TakeRepeat(row, line);
        }
    }

    /// <summary>A shop may list one SKU under several products. Their counts are the same units, and must agree.</summary>
    private void TakeRepeat(SheetRow row, StockLine line)
    {
        var (first, location) = _lines[line.Sku];
        if (!_disputed.Contains(line.Sku) && location.Equals(row.Raw(StockColumns.Location), StringComparison.OrdinalIgnoreCase)
            && (line.OnHand, line.HasCount, line.Tracked ?? first.Tracked) == (first.OnHand, first.HasCount, first.Tracked))
        {
            Pass(row, $"it repeats row {first.Row}");
            return;
        }

        row.Fail(_sheet.Layout.Key!, $"Is also in row {first.Row}, with another count or location. Keep one row for each SKU.");
        Skipped.Add(row.Number, line.Sku, row.Problem!);
        if (_disputed.Add(line.Sku))
        {
            Skipped.Add(first.Row, line.Sku, $"It is also in row {row.Number}, with another count or location.");
        }
    }

    private void Pass(SheetRow row, string reason)
    {
        Skipped.Add(row.Number, row.Raw(_sheet.Layout.Key!), $"{char.ToUpperInvariant(reason[0])}{reason[1..]}.");
        if (Skipped.Count <= MaxListed)
        {
            _sheet.Remark(row.Number, $"Skipped: {reason}.");
        }
    }
}
