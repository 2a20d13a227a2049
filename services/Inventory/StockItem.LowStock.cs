namespace Orderflow.Inventory;

public sealed partial record StockItem
{
    public long? LowStockAt { get; init; }

    /// <summary><c>stock.low</c> has been published, and the stock has not been above the limit since.</summary>
    public bool IsLow { get; init; }

    /// <summary>
    /// An import or a restore has changed its figures, and <see cref="LowStockChecker"/> is yet to run.
    /// </summary>
    public bool IsUnwatched { get; init; }

    /// <summary>
    /// The last step of every change to its figures. It publishes <c>stock.low</c> once for each fall.
    /// </summary>
    public Outcome<StockItem> CheckLowStock(DateTimeOffset now)
    {
        var isLowNow = Tracked && Available <= LowStockAt;
        var outcome = new Outcome<StockItem>(this with { IsLow = isLowNow, IsUnwatched = false, ChangedAt = now });
        if (IsLow || !isLowNow)
        {
            return outcome;
        }

        // The event is a part of its own, because it is not about the order that may have caused it.
        var id = Ids.Of($"{Sku} low at {now:O} after {Movements} with {Reserved}");
        var low = new StockLow(id, Sku, Description, Available, LowStockAt!.Value);
        return outcome with { Parts = [new(new() { Events = [low] }, TraceParent: null)] };
    }
}
