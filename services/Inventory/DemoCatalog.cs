namespace Orderflow.Inventory;

public sealed class InventorySettings
{
    public bool DemoCatalog { get; set; }
}

/// <summary>A few products to try the system on. One that exists already is left as it is.</summary>
public sealed class DemoCatalog : ISeed
{
    private static readonly StockItem[] Products =
    [
        new("MUG-BLUE", "Blue mug", Tracked: true, OnHand: 100_000, Reserved: 0),
        new("MUG-RED", "Red mug", Tracked: true, OnHand: 100_000, Reserved: 0),
        new("TEE-M", "T-shirt, medium", Tracked: true, OnHand: 100_000, Reserved: 0),
        new("NOTEBOOK-A5", "Notebook, A5", Tracked: true, OnHand: 100_000, Reserved: 0),
        new("LAMP-RARE", "Rare lamp, sold out", Tracked: true, OnHand: 0, Reserved: 0),
        new("POSTAGE", "Postage", Tracked: false, OnHand: 0, Reserved: 0),
    ];

    public Outcome Plant(IRows rows)
    {
        var missing = Products.Where(product => rows.Find<StockItem>(product.Sku) is null);
        return new() { Rows = [.. missing.SelectMany(product => CountIn(product, rows.Now).Rows)] };
    }

    /// <summary>The units come in by a count, so that they have a movement.</summary>
    private static Outcome<StockItem> CountIn(StockItem product, DateTimeOffset now) =>
        (product with { OnHand = 0 }).Count(Allocation.Main, product.OnHand, now);
}
