using System.Security.Cryptography;
using System.Text;

namespace Orderflow.Inventory;

/// <summary>
/// What a file says about a SKU, at all locations. A null keeps the stored value. A <c>LowStockAt</c> of -1 and a
/// <c>WeightGrams</c> of 0 clear it, as in <see cref="StockRequest"/>.
/// </summary>
public sealed record StockDetails(
    string? Description, bool? Tracked, bool? Backorder, long? LowStockAt, int? WeightGrams)
{
    /// <summary>The row is from our own export, and none of these details has been edited.</summary>
    public bool IsUntouched { get; init; }

    /// <summary>
    /// Our export has this checksum, so that an import can tell whether the details were edited. It starts with a
    /// letter, so that no spreadsheet takes it for a number.
    /// </summary>
    public string Checksum()
    {
        // An export that has only the description and the tracked flag must still match.
        var hasDefaultSettings = Backorder is not true && LowStockAt is null && WeightGrams is null;
        var settings = hasDefaultSettings ? "" : $"\n{Backorder},{LowStockAt},{WeightGrams}";
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Tracked}{Description}{settings}"));
        return "x" + Convert.ToHexStringLower(hash, 0, 5);
    }

    /// <summary>Adds the details of a later row. An edited row of our export wins over an untouched one.</summary>
    public StockDetails Merge(StockDetails later)
    {
        if (later.IsUntouched)
        {
            return this;
        }

        if (IsUntouched)
        {
            return later;
        }

        return new(
            Description ?? later.Description,
            Tracked ?? later.Tracked,
            Backorder ?? later.Backorder,
            LowStockAt ?? later.LowStockAt,
            WeightGrams ?? later.WeightGrams);
    }

    /// <summary>The first column in which two rows have different values.</summary>
    public Column? Contradiction(StockDetails other) => other switch
    {
        _ when IsUntouched || other.IsUntouched => null,
        _ when Differ(Description, other.Description) => StockColumns.Description,
        _ when Differ(Tracked, other.Tracked) => StockColumns.Tracked,
        _ when Differ(Backorder, other.Backorder) => StockColumns.Backorder,
        _ when Differ(LowStockAt, other.LowStockAt) => StockColumns.LowStockAt,
        _ when Differ(WeightGrams, other.WeightGrams) => StockColumns.WeightGrams,
        _ => null,
    };

    private static bool Differ(object? one, object? other) =>
        one is not null && other is not null && !one.Equals(other);
}
