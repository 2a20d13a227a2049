namespace Orderflow.Inventory;

/// <summary>
/// One SKU at one location of a file. <c>IsBare</c> means that no apostrophe protects the SKU, so a spreadsheet may
/// have changed it.
/// </summary>
public sealed record StockLine(int Row, string Sku, long Counted, StockDetails Details, bool IsBare)
{
    /// <summary>The location as the file calls it, or empty.</summary>
    public string LocationName { get; init; } = "";

    public string? Description => Details.Description;

    public bool? Tracked => Details.Tracked;

    /// <summary>False for a SKU that the shop does not count.</summary>
    public bool HasCount { get; init; } = true;

    /// <summary>Units of the count that are damaged or held, and so not for sale.</summary>
    public long Unavailable { get; init; }

    /// <summary>In an export of our own: what was on hand when it was made.</summary>
    public long? AtExport { get; init; }

    public long OnHand => Math.Max(0, Counted - Unavailable);
}

public sealed record SkippedRow(int Row, string? Sku, string Reason);

/// <summary>The rows that were not taken: their number, and the first 10,000 of them.</summary>
public sealed class SkippedRows
{
    private const int MaxListed = 10_000;

    private readonly List<SkippedRow> _rows = [];

    public int Count { get; private set; }

    public IEnumerable<SkippedRow> Listed => _rows;

    public void Add(int row, string sku, string reason)
    {
        if (++Count <= MaxListed)
        {
            _rows.Add(new(row, sku is "" ? null : Errors.Clean(sku), reason));
        }
    }
}
