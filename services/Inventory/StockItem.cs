namespace Orderflow.Inventory;

/// <summary>One SKU on the shelf. An untracked one, such as postage, never runs out.</summary>
public sealed record StockItem(string Sku, string? Description, bool Tracked, long OnHand, long Reserved) : Row
{
    public const double MaxUnits = 1e12;

    public override object Key => Sku;

    public long Available => OnHand - Reserved;

    /// <summary>The number of its last movement.</summary>
    public long Movements { get; init; }

    /// <summary>When the shelf was last counted. An older count says nothing new.</summary>
    public DateTimeOffset? CountedAt { get; init; }

    /// <summary>Records a count. What is not given stays as it was.</summary>
    public static Outcome<StockItem> Count(StockItem? item, string sku, long? onHand, string? description, bool? tracked, DateTimeOffset now)
    {
        var known = item ?? new(sku, null, Tracked: true, OnHand: 0, Reserved: 0);
        var described = known with { Description = description ?? known.Description, Tracked = tracked ?? known.Tracked };
        return onHand switch
        {
            null when item is null || (description, tracked) is (null, null) => Refusal.Invalid("onHand", "Is required."),
            null => new(described),
            _ when onHand < known.Reserved => known.BelowReserved(onHand.Value),
            _ => (described with { CountedAt = now }).Move(onHand.Value - known.OnHand, MovementCause.Count, now),
        };
    }

    public Outcome<Adjustment> Adjust(Guid id, long delta, string reason, DateTimeOffset now)
    {
        var moved = Move(delta, MovementCause.Adjustment, now, reason: reason);
        return moved.State.OnHand < Reserved ? BelowReserved(moved.State.OnHand)
            : moved.State.OnHand > MaxUnits ? Refusal.Invalid("delta", $"Would leave more than {MaxUnits:N0} on hand.")
            : new Outcome<Adjustment>(new(id, Sku, delta, reason, now, moved.State)).Storing(moved.Rows);
    }

    /// <summary>Every decision that changes what is on hand does it here, so that none misses the ledger.</summary>
    public Outcome<StockItem> Move(long delta, MovementCause cause, DateTimeOffset now, Guid? orderId = null, string? reason = null) => delta == 0
        ? Outcome.Unchanged(this)
        : new Outcome<StockItem>(this with { OnHand = OnHand + delta, Movements = Movements + 1 })
            .Storing(new Movement(Sku, Movements + 1, now, cause, delta, OnHand + delta, orderId, reason));

    private Refusal BelowReserved(long onHand) => Refusal.Conflict($"That would leave {onHand} of {Sku} on hand, but {Reserved} are reserved for orders.");
}

/// <summary>Goods received or written off, and the stock just after.</summary>
public sealed record Adjustment(Guid Id, string Sku, long Delta, string Reason, DateTimeOffset At, StockItem After) : Row
{
    public override object Key => Id;
}
