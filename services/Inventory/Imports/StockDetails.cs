using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Inventory;

/// <summary>What a file says of a SKU, whatever the location. What is null stays as it was; -1 and 0 clear, as in <see cref="StockRequest"/>.</summary>
public sealed record StockDetails(string? Description, bool? Tracked, bool? Backorder, long? LowStockAt, int? WeightGrams)
{
    /// <summary>In an export of our own: none of them has been edited.</summary>
    public bool IsUntouched { get; init; }

    /// <summary>Stands for them in an export. It starts with a letter, so that no spreadsheet takes it for a number.</summary>
    public string Seal()
    {
        // An export that has only the first two must still match.
        var settings = (Backorder, LowStockAt, WeightGrams) is (not true, null, null) ? "" : $"\n{Backorder},{LowStockAt},{WeightGrams}";
        return "x" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Tracked}{Description}{settings}")), 0, 5);
    }

    /// <summary>With those of a later row. An edited row of our export wins over an untouched one.</summary>
    public StockDetails And(StockDetails later) => later.IsUntouched ? this : IsUntouched ? later : new(
        Description ?? later.Description, Tracked ?? later.Tracked, Backorder ?? later.Backorder, LowStockAt ?? later.LowStockAt, WeightGrams ?? later.WeightGrams);

    /// <summary>The first column in which two rows want different things.</summary>
    public Column? Contradiction(StockDetails other) => IsUntouched || other.IsUntouched ? null
        : Differ(Description, other.Description) ? StockColumns.Description
        : Differ(Tracked, other.Tracked) ? StockColumns.Tracked
        : Differ(Backorder, other.Backorder) ? StockColumns.Backorder
        : Differ(LowStockAt, other.LowStockAt) ? StockColumns.LowStockAt
        : Differ(WeightGrams, other.WeightGrams) ? StockColumns.WeightGrams
        : null;

    private static bool Differ(object? one, object? other) => one is not null && other is not null && !one.Equals(other);
}
