namespace Orderflow.Inventory;

public sealed partial record StockItem
{
    public long? LowStockAt { get; init; }

    /// <summary>It has been announced as low, and has not been above since.</summary>
    public bool IsLow { get; init; }

    /// <summary>An import or a restore has changed its figures, and left it to <see cref="StockRounds"/> to look at them.</summary>
    public bool IsUnwatched { get; init; }

    /// <summary>The last step of every change to its figures.</summary>
    public Outcome<StockItem> WatchLevel(DateTimeOffset now) => (IsLow, Tracked && Available <= LowStockAt) switch
    {
        (false, true) => new(this with { IsLow = true, IsUnwatched = false, ChangedAt = now })
        {
            Parts = [new(new() { Events = [new StockLow(Ids.Of($"{Sku} low at {now:O} after {Movements} with {Reserved}"), Sku, Description, Available, LowStockAt!.Value)] }, null)],
        },
        (_, var isLow) => new(this with { IsLow = isLow, IsUnwatched = false, ChangedAt = now }),
    };
}
