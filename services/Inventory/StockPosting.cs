using static Orderflow.Inventory.ReservationStatus;

namespace Orderflow.Inventory;

/// <summary>
/// Keeps the stock in step with the reservations. What a reservation holds, has shipped and has got back follows from
/// its state alone. So when a reservation changes, the difference between its two states is posted to the stock.
/// </summary>
public static class StockPosting
{
    private static readonly Discrepancy Uncounted =
        new Discrepancy("stock_unknown", "Count the SKU and set its stock. Then dismiss this.").Saying(
            "inventory",
            "It had fewer units on record after a restore than orders have taken, and sells no more.");

    /// <summary>Adds the changed stock items and their movements to a reservation's outcome.</summary>
    public static Outcome<Reservation> Post(Reservation before, Outcome<Reservation> after, IRows stock)
    {
        List<Outcome> posted = [];
        foreach (var entries in Difference(before, after.State))
        {
            if (stock.Find<StockItem>(entries.Key) is { } item)
            {
                var entered = Enter(new(item), entries, before.OrderId, stock.Now);
                posted.Add(entered.Then(changed => changed.CheckLowStock(stock.Now)));
            }
        }

        var withStock = after.Storing(posted.SelectMany(item => item.Rows));
        return withStock with { Parts = [.. posted.SelectMany(item => item.Parts)] };
    }

    /// <summary>
    /// After a restore, posts what Inventory had already published, even if the count is too low for it.
    /// </summary>
    public static Outcome<Reservation> Repost(Reservation before, Reservation after, IRows stock)
    {
        var rows = Difference(before, after).SelectMany(entries => RepostSku(entries, before.OrderId, stock).Rows);
        return new Outcome<Reservation>(after).Storing(rows);
    }

    private static Outcome<StockItem> RepostSku(IGrouping<string, Entry> entries, Guid orderId, IRows stock)
    {
        var item = stock.Find<StockItem>(entries.Key) ?? StockItem.New(entries.Key);
        var toppedUp = new Outcome<StockItem>(item);
        foreach (var entry in entries)
        {
            if (entry.Location is { } location)
            {
                var taken = entry.Held + entry.Shipped - entry.Returned;
                var missing = Math.Max(0, taken - toppedUp.State.AvailableAt(location));
                toppedUp = toppedUp.Then(known => known.Move(location, missing, MovementCause.Restored, stock.Now));
            }
        }

        var posted = Enter(toppedUp, entries, orderId, stock.Now)
            .Then(changed => new(changed with { IsUnwatched = changed.LowStockAt is not null, ChangedAt = stock.Now }));
        var hadEnough = toppedUp.State.OnHand == item.OnHand;
        return hadEnough ? posted : posted.Listing(stock, Uncounted.About(item.Sku).Saying("sku", item.Sku));
    }

    private static Outcome<StockItem> Enter(
        Outcome<StockItem> posted, IEnumerable<Entry> entries, Guid orderId, DateTimeOffset now)
    {
        foreach (var entry in entries)
        {
            posted = posted.Then(item => new(item.Hold(entry.Location, entry.Held)));
            if (entry.Location is { } location)
            {
                posted = posted
                    .Then(item => item.Move(location, entry.Returned, MovementCause.Returned, now, orderId))
                    .Then(item => item.Move(location, -entry.Shipped, MovementCause.Shipped, now, orderId));
            }
        }

        return posted;
    }

    /// <summary>What has changed at each location, by SKU.</summary>
    private static ILookup<string, Entry> Difference(Reservation before, Reservation after)
    {
        Dictionary<(string Sku, string? Location), Entry> sums = [];
        foreach (var entry in EntriesOf(after).Concat(EntriesOf(before).Select(entry => entry.Negated())))
        {
            var key = (entry.Sku, entry.Location);
            sums[key] = sums.TryGetValue(key, out var sum) ? sum.Plus(entry) : entry;
        }

        return sums.Values.Where(sum => sum is not { Held: 0, Shipped: 0, Returned: 0 }).ToLookup(sum => sum.Sku);
    }

    private static IEnumerable<Entry> EntriesOf(Reservation reservation)
    {
        foreach (var part in reservation.OpenUnits())
        {
            var held = reservation.Status is Reserved or Backordered ? part.Quantity : 0;
            var shipped = reservation.Status is Deducted ? part.Quantity : 0;
            yield return new(part.Sku, part.Location, held, shipped);
        }

        if (reservation.Tally is { } tally)
        {
            var trackedSkus = (reservation.Holds ?? []).Select(part => part.Sku).ToHashSet();
            foreach (var units in tally.Shipped.Where(units => trackedSkus.Contains(units.Sku)))
            {
                yield return new(units.Sku, units.Location, Shipped: units.Quantity);
            }
        }

        foreach (var part in (reservation.Returns ?? []).SelectMany(returned => returned.Restocked))
        {
            yield return new(part.Sku, part.Location, Returned: part.Quantity);
        }
    }

    /// <summary>Units that are held with no location are on backorder.</summary>
    private sealed record Entry(string Sku, string? Location, long Held = 0, long Shipped = 0, long Returned = 0)
    {
        public Entry Negated() => new(Sku, Location, -Held, -Shipped, -Returned);

        public Entry Plus(Entry other) =>
            new(Sku, Location, Held + other.Held, Shipped + other.Shipped, Returned + other.Returned);
    }
}
