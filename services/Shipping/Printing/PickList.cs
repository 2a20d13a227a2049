namespace Orderflow.Shipping.Printing;

/// <summary>Units to take off a shelf. A custom item has no SKU, and is known by its description.</summary>
public sealed record Pick(string Sku, string? Description, long Quantity);

/// <summary>What one order needs from one location.</summary>
public sealed record OrderPicks(string Location, string Name, Consignment Order, IReadOnlyList<Pick> Picks);

/// <summary>The units that are ready to pack, oldest order first. One that <c>IsCut</c> leaves out newer orders, and never part of one.</summary>
public sealed record PickList(IReadOnlyList<OrderPicks> Orders, bool IsCut)
{
    public const int MaxOrders = 200;
    public const int MaxLines = 5000;

    /// <summary>How many ready shipments are read to find those of one location.</summary>
    public const int MaxSearched = 10_000;

    public static async Task<PickList> OfAsync(IAsyncEnumerable<Shipment> readyOldestFirst, string? location)
    {
        var (listed, searched, orders, lines) = (new List<OrderPicks>(), 0, 0, 0);
        await foreach (var shipment in readyOldestFirst)
        {
            var wanted = PicksOf(shipment, location);
            (orders, lines) = (orders + Math.Sign(wanted.Count), lines + wanted.Sum(order => order.Picks.Count));
            if (++searched > MaxSearched || orders > MaxOrders || (lines > MaxLines && listed is not []))
            {
                return new(listed, IsCut: true);
            }

            listed.AddRange(wanted);
        }

        return new(listed, IsCut: false);
    }

    /// <summary>One entry a SKU, in the order of the SKUs.</summary>
    public static List<Pick> Summed(IEnumerable<OrderPicks> orders) =>
    [
        .. orders.SelectMany(order => order.Picks)
            .GroupBy(pick => (pick.Sku, pick.Sku is "" ? pick.Description : null), (key, alike) =>
                new Pick(key.Sku, alike.Select(pick => pick.Description).FirstOrDefault(text => text is not null), alike.Sum(pick => pick.Quantity)))
            .OrderBy(pick => pick.Sku, StringComparer.OrdinalIgnoreCase),
    ];

    private static List<OrderPicks> PicksOf(Shipment shipment, string? location) =>
    [
        .. shipment.Open().Ready.Where(units => units.Location == (location ?? units.Location)).GroupBy(units => units.Location, (place, here) => new OrderPicks(
            place, Sheet.NameOf(shipment), shipment.Consignment!, [.. here.Select(units => new Pick(units.Sku, shipment.Consignment!.Lines[units.Line].Description, units.Quantity))])),
    ];
}
