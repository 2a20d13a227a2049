namespace Orderflow.Inventory;

/// <summary>Units of a SKU that its locations have between them.</summary>
public sealed record Need(StockItem Item, long Units);

/// <summary>Chooses where an order's units come from: as few locations as will do, and of those the first by rank.</summary>
public static class Allocator
{
    // Finding the fewest is set cover, so with more locations than this, only one that has it all is sure to be found.
    private const int MostToSearch = 10;

    /// <param name="ranked">Every location that has any of the SKUs, the best first.</param>
    public static List<Allotment> Allocate(IReadOnlyList<Need> needs, IReadOnlyList<string> ranked)
    {
        var chosen = Enumerable.Range(0, (ranked.Count > MostToSearch ? 1 : ranked.Count) + 1).SelectMany(size => Choices(ranked, size))
            .FirstOrDefault(locations => needs.All(need => locations.Sum(need.Item.AvailableAt) >= need.Units)) ?? Greedy(needs, ranked);
        return [.. needs.SelectMany(need => Take(need, chosen))];
    }

    /// <summary>Ranks the locations that have some of these SKUs available.</summary>
    public static List<string> Rank(IEnumerable<StockItem> items, IRows rows)
    {
        List<string> codes = [.. items.SelectMany(item => item.AllLevels()).Where(level => level.OnHand > level.Reserved).Select(level => level.Location).Distinct()];
        return codes.Count < 2 ? codes : [.. Location.Ranked(codes.Select(code => rows.Find<Location>(code) ?? new(code, code, null, null))).Select(location => location.Code)];
    }

    /// <summary>Every set of that size, those with the better locations first.</summary>
    private static IEnumerable<string[]> Choices(IReadOnlyList<string> ranked, int size, int from = 0) => size == 0
        ? [[]]
        : Enumerable.Range(from, ranked.Count - from).SelectMany(first => Choices(ranked, size - 1, first + 1).Select(rest => (string[])[ranked[first], .. rest]));

    private static string[] Greedy(IReadOnlyList<Need> needs, IReadOnlyList<string> ranked)
    {
        List<string> chosen = [];
        while (chosen.Count < ranked.Count && Lacking(needs, chosen) > 0)
        {
            chosen.Add(ranked.Except(chosen).MinBy(next => Lacking(needs, [.. chosen, next]))!);
        }

        return [.. ranked.Intersect(chosen)];
    }

    private static long Lacking(IReadOnlyList<Need> needs, IReadOnlyList<string> locations) =>
        needs.Sum(need => Math.Max(0, need.Units - locations.Sum(need.Item.AvailableAt)));

    private static IEnumerable<Allotment> Take(Need need, string[] locations)
    {
        var wanted = need.Units;
        foreach (var location in locations)
        {
            if (Math.Min(wanted, need.Item.AvailableAt(location)) is > 0 and var units)
            {
                wanted -= units;
                yield return new(need.Item.Sku, units, location);
            }
        }
    }
}
