namespace Orderflow.Storefronts;

/// <summary>A SKU's stock as Orderflow's API returns it.</summary>
/// <param name="Backorder">Whether the SKU may be sold before it is in stock.</param>
public sealed record OurStock(
    string Sku, bool Tracked, long Available, bool Backorder, long Backordered, DateTimeOffset? ChangedAt);
