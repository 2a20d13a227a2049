namespace Orderflow.Inventory;

/// <summary>One SKU on the shelf. An untracked one, such as postage, never runs out.</summary>
public sealed record StockItem(string Sku, string? Description, bool Tracked, long OnHand, long Reserved) : Row
{
    public const double MaxUnits = 1e12;

    public override object Key => Sku;

    public long Available => OnHand - Reserved;

    /// <summary>Records a count. What is not given stays as it was.</summary>
    public static Outcome<StockItem> Count(StockItem? item, string sku, long onHand, string? description, bool? tracked) => item switch
    {
        null => new Outcome<StockItem>(new(sku, description, tracked ?? true, onHand, Reserved: 0)),
        _ when onHand < item.Reserved => item.BelowReserved(onHand),
        _ => new Outcome<StockItem>(item with { OnHand = onHand, Description = description ?? item.Description, Tracked = tracked ?? item.Tracked }),
    };

    public Outcome<Adjustment> Adjust(Guid id, long delta, string reason, DateTimeOffset now)
    {
        var after = this with { OnHand = OnHand + delta };
        return after.OnHand < Reserved ? BelowReserved(after.OnHand)
            : after.OnHand > MaxUnits ? Refusal.Invalid("delta", $"Would leave more than {MaxUnits:N0} on hand.")
            : new Outcome<Adjustment>(new(id, Sku, delta, reason, now, after)).Storing(after);
    }

    private Refusal BelowReserved(long onHand) => Refusal.Conflict($"That would leave {onHand} of {Sku} on hand, but {Reserved} are reserved for orders.");
}

/// <summary>Goods received or written off, and the stock just after.</summary>
public sealed record Adjustment(Guid Id, string Sku, long Delta, string Reason, DateTimeOffset At, StockItem After) : Row
{
    public override object Key => Id;
}
