namespace Orderflow.Inventory;

/// <summary>
/// The new SKUs of a file that look like another SKU. One that looks like a stored SKU is a conflict, since a SKU
/// cannot be removed. A file that has both spellings may mean two products, so it only gets a remark.
/// </summary>
internal sealed class SkuLookalikes
{
    private const int MaxRemarks = 2000;

    /// <summary>Why a line is not taken, by its index in the file.</summary>
    public Dictionary<int, string> Conflicts { get; } = [];

    public List<Remark> Remarks { get; } = [];

    /// <param name="created">The indexes of the lines whose SKU is not stored.</param>
    public static async Task<SkuLookalikes> FindAsync(StockFile file, List<int> created, StoredLookalikes stored)
    {
        var found = new SkuLookalikes();
        var originals = await stored.OfSkusAsync(created.Select(id => file.Lines[id].Sku));
        var firstSpellings = new HashSet<string>(stored.Comparer);
        foreach (var id in created)
        {
            var line = file.Lines[id];
            if (originals.TryGetValue(line.Sku, out var original) && !file.HasSku(original))
            {
                found.Conflicts[id] =
                    $"\"{line.Sku}\": Looks like the stored SKU {original}. {LookalikeComparer.Difference} "
                    + "Spell it as it is stored, or put both in the file if they are two products.";
                continue;
            }

            firstSpellings.Add(line.Sku);
            firstSpellings.TryGetValue(line.Sku, out var first);
            var other = original ?? first;
            if (other != line.Sku && found.Remarks.Count < MaxRemarks)
            {
                found.Remarks.Add(new(
                    line.Row,
                    $"{line.Sku} is a new SKU beside {other}, which the file has too. {LookalikeComparer.Difference}"));
            }
        }

        return found;
    }
}
