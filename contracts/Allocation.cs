using System.Collections.ObjectModel;

namespace Orderflow.Contracts;

/// <summary>Units of one SKU that are set aside at a location. With no location, they are on backorder.</summary>
public sealed record Allotment(string Sku, long Quantity, string? Location = Allocation.Main);

/// <summary>
/// Where an order's tracked units come from, those that have since left or been cancelled too. Backorders stand last.
/// Goods that arrive only ever move units from there to the end of the rest, so of several allocations the one with fewest backorders holds.
/// </summary>
public sealed record Allocation(IReadOnlyList<Allotment> Allotments)
{
    /// <summary>The location that always exists.</summary>
    public const string Main = "main";

    /// <summary>One unit's weight, for the SKUs that have one.</summary>
    public IReadOnlyDictionary<string, int> WeightGrams { get; init; } = ReadOnlyDictionary<string, int>.Empty;

    /// <summary>
    /// What is still to leave. Parcels take from the front and cancellations from the back, so whoever has heard less
    /// than another never gives up a unit that the other may still pack.
    /// </summary>
    public IReadOnlyList<Allotment> Less(IEnumerable<PickedUnits> shipped, IEnumerable<Units> cancelled)
    {
        var gone = shipped.AggregateBy(units => (units.Sku, (string?)units.Location), 0L, (sum, units) => sum + units.Quantity).ToDictionary();
        var dropped = cancelled.AggregateBy(units => units.Sku, 0L, (sum, units) => sum + units.Quantity).ToDictionary();
        var unshipped = Allotments.Select(part => Take(part, gone, (part.Sku, part.Location))).ToList();
        return [.. Enumerable.Reverse(unshipped).Select(part => Take(part, dropped, part.Sku)).Where(part => part.Quantity > 0).Reverse()];
    }

    private static Allotment Take<TKey>(Allotment part, Dictionary<TKey, long> wanted, TKey key) where TKey : notnull
    {
        var taken = Math.Min(part.Quantity, wanted.GetValueOrDefault(key));
        wanted[key] = wanted.GetValueOrDefault(key) - taken;
        return part with { Quantity = part.Quantity - taken };
    }
}
