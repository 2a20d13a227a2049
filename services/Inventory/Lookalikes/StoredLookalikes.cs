using Microsoft.EntityFrameworkCore;

namespace Orderflow.Inventory;

/// <summary>
/// Finds the stored SKU or location that a name looks like. A name that is stored itself is its own match.
/// </summary>
internal sealed class StoredLookalikes(InventoryDb db, CancellationToken cancellation)
{
    private const int BatchSize = 5000;

    public LookalikeComparer Comparer { get; } = new();

    /// <summary>The match of each SKU that has one.</summary>
    public async Task<Dictionary<string, string>> OfSkusAsync(IEnumerable<string> skus)
    {
        Dictionary<string, string> matches = [];
        foreach (var batch in skus.Chunk(BatchSize))
        {
            await Comparer.PrepareAsync(db, batch, cancellation);
            var candidates = await FindCandidatesAsync(batch);
            await Comparer.PrepareAsync(db, candidates, cancellation);

            var stored = candidates.ToLookup(sku => sku, Comparer);
            foreach (var sku in batch.Where(stored.Contains))
            {
                matches[sku] = BestMatch(sku, stored[sku])!;
            }
        }

        return matches;
    }

    public async Task<string?> OfLocationAsync(string code)
    {
        var codes = (await LocationEndpoints.AllAsync(db)).ConvertAll(location => location.Code);
        await Comparer.PrepareAsync(db, codes.Append(code), cancellation);
        return BestMatch(code, codes.Where(stored => Comparer.Equals(stored, code)));
    }

    private static string? BestMatch(string name, IEnumerable<string> lookalikes) =>
        lookalikes.Contains(name) ? name : lookalikes.Min(StringComparer.Ordinal);

    /// <summary>
    /// Finds the stored SKUs that have the same outline as one of these. An outline is a SKU's ASCII letters and
    /// digits. The SQL expression must stay the same as that of the index ix_stock_outline. OFFSET 0 makes PostgreSQL
    /// look up each outline in that index.
    /// </summary>
    private Task<List<string>> FindCandidatesAsync(string[] skus)
    {
        string[] outlines =
            [.. skus.Select(sku => string.Concat(Comparer.KeyOf(sku).Where(char.IsAsciiLetterOrDigit))).Distinct()];
        return db.Database
            .SqlQuery<string>($"""
                SELECT sku AS "Value" FROM unnest({outlines}) AS outline, LATERAL (
                    SELECT sku FROM stock
                    WHERE upper(regexp_replace(normalize(sku, NFKD), '[^A-Za-z0-9]+', '', 'g')) = outline
                        OFFSET 0) AS found
                """)
            .ToListAsync(cancellation);
    }
}
