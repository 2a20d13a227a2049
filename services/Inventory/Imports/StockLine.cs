using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Inventory;

/// <summary>One SKU in a file. What is null stays as it was. A bare SKU has no apostrophe to say that a spreadsheet left it alone.</summary>
public sealed record StockLine(int Row, string Sku, long Counted, string? Description, bool? Tracked, bool IsBare)
{
    /// <summary>False for a SKU that the shop does not count.</summary>
    public bool HasCount { get; init; } = true;

    /// <summary>Units of the count that are damaged or held, and so not for sale.</summary>
    public long Unavailable { get; init; }

    /// <summary>In an export of our own: what was on hand when it was made.</summary>
    public long? AtExport { get; init; }

    /// <summary>In an export of our own: the description and <c>tracked</c> have not been edited.</summary>
    public bool KeepsDetails { get; init; }

    public long OnHand => Math.Max(0, Counted - Unavailable);

    /// <summary>Stands for a row's details in an export. It starts with a letter, so that no spreadsheet takes it for a number.</summary>
    public static string Seal(string? description, bool? tracked) =>
        "x" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{tracked}{description}")), 0, 5);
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
