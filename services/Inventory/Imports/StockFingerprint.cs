using System.Security.Cryptography;
using System.Text.Json;

namespace Orderflow.Inventory;

/// <summary>
/// A hash of a stock file's content, in three parts. A receipt of format 1 has only the first part, and a receipt of
/// format 2 has the first two. The property names below are hashed too, so they must never change.
/// </summary>
internal static class StockFingerprint
{
    public static string Of(IEnumerable<StockLine> lines, DateTimeOffset? asOf)
    {
        using var first = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var second = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var third = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Append(second, asOf);
        foreach (var line in lines)
        {
            var details = line.Details;
            var location = line.LocationName.ToUpperInvariant();
            Append(first, new { line.Sku, OnHand = line.Counted, line.Description, line.Tracked });
            Append(second, new { line.HasCount, line.Unavailable, line.AtExport, KeepsDetails = details.IsUntouched });
            Append(third, new { Place = location, details.Backorder, details.LowStockAt, details.WeightGrams });
        }

        IncrementalHash[] parts = [first, second, third];
        return string.Join('.', parts.Select(hash => Convert.ToBase64String(hash.GetHashAndReset())));
    }

    private static void Append<T>(IncrementalHash hash, T value) =>
        hash.AppendData(JsonSerializer.SerializeToUtf8Bytes(value));
}
