using System.Collections.ObjectModel;

namespace Orderflow.Storefronts;

/// <summary>Between a shop's sale and our reservation, its units are in neither's stock figure. They are counted here.</summary>
public sealed partial record Sale
{
    /// <summary>Every SKU that it has ever had.</summary>
    public string[] Skus { get; init; } = [];

    /// <summary>The units that Inventory has heard of, as last seen. By the shop's line, because a line's SKU follows its product's.</summary>
    public IReadOnlyDictionary<string, long> Covered { get; init; } = ReadOnlyDictionary<string, long>.Empty;

    /// <summary>The units of each SKU that the shop has taken, and Inventory may not have. Null for none.</summary>
    public IReadOnlyDictionary<string, long>? Unplaced { get; init; }

    /// <summary>When it was last heard to have given units back.</summary>
    public DateTimeOffset? ReleasedAt { get; init; }

    private static Dictionary<string, long> Taken(ShopOrder order) => order.Lines
        .Where(line => line.Sku is not null && order.Status is ShopStatus.Held or ShopStatus.Paid)
        .AggregateBy(line => line.Id, 0L, (units, line) => units + (long)Math.Ceiling(Math.Clamp(line.Quantity, 0, int.MaxValue))).ToDictionary();

    private Sale Claiming()
    {
        var rest = Taken(Order).Join(Order.Lines.DistinctBy(line => line.Id), taken => taken.Key, line => line.Id, (taken, line) => (line.Sku, Units: taken.Value - Covered.GetValueOrDefault(line.Id)))
            .Where(line => line.Units > 0).AggregateBy(line => line.Sku!, 0L, (units, line) => units + line.Units).ToDictionary();
        return this with { Unplaced = rest.Count == 0 ? null : rest };
    }
}
