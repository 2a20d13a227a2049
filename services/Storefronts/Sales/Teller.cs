using Microsoft.EntityFrameworkCore;

namespace Orderflow.Storefronts;

/// <summary>Units that have left together, by the shop's ids for their lines. <c>Name</c> is the same whenever it is made, and no other parcel's.</summary>
public sealed record ShopParcel(string Name, string? Carrier, string? TrackingNumber, IReadOnlyDictionary<string, int> Units);

/// <summary>Gives a shop all that has left. Neither platform knows a repeat, so its client looks at what the shop has first.</summary>
public sealed class Teller(IDbContextFactory<StorefrontsDb> databases, BackOffice office, Platforms platforms) : IPerformer<TellShop>
{
    /// <summary>An order's parcels, and at its end one with the units that went into none.</summary>
    public static IEnumerable<ShopParcel> ParcelsOf(OurOrder order, IEnumerable<OurParcel> parcels)
    {
        var ids = order.ShopLines().Where(line => line.Line.UnitPrice >= 0).ToDictionary(line => line.Index, line => line.ShopLine);
        ShopParcel Of(string name, string? carrier, string? trackingNumber, IEnumerable<LineQuantity> units) => new(
            $"{order.Id.ToString("N")[^8..]}-{name}", carrier, trackingNumber,
            units.Where(part => ids.ContainsKey(part.Line) && part.Quantity > 0).AggregateBy(part => ids[part.Line], 0, (sum, part) => sum + part.Quantity).ToDictionary());

        var left = parcels.Where(parcel => parcel.Status != "booking").ToList();
        var packed = left.SelectMany(parcel => parcel.Lines).ToLookup(part => part.Line, part => part.Quantity);
        return left.Select(parcel => Of($"{parcel.Number}", parcel.Carrier, parcel.TrackingNumber, parcel.Lines))
            .Append(Of("rest", null, null, order.Lines.Select((line, index) => new LineQuantity(index, order.IsOpen ? 0 : line.Shipped - packed[index].Sum()))))
            .Where(parcel => parcel.Units.Count > 0);
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(TellShop intent, CancellationToken cancellation)
    {
        if (await databases.ReadSaleAsync(intent.SaleId, cancellation) is not var (shop, sale))
        {
            return _ => Outcome.Nothing;
        }

        string? error = null;
        try
        {
            await (platforms.ClientOf(shop) is { } client && sale.Order.Fulfilment != ShopFulfilment.All ? TellAsync(client, sale, cancellation) : Task.CompletedTask);
        }
        catch (ShopException refusal)
        {
            error = refusal.Message;
        }

        return rows => rows.Find<Sale>(sale.Id)?.HasTold(sale, shop, error, rows) ?? Outcome.Nothing;
    }

    private async Task TellAsync(IShopClient client, Sale sale, CancellationToken cancellation)
    {
        var (parcels, isComplete) = (new List<ShopParcel>(), sale.Obstacle is null or { Reason: "short_stock" or "cancelled_here" });
        foreach (var id in sale.OrderIds)
        {
            // The order first: the parcels that are read after it are then all that it counts.
            var order = await office.OrderAsync(id, cancellation);
            parcels.AddRange(order.Lines.Any(line => line.Shipped > 0) ? ParcelsOf(order, await office.ParcelsOfAsync(id, cancellation)) : []);
            isComplete &= order.Status is "shipped" or "delivered" or "cancelled";
        }

        if (parcels is not [])
        {
            await client.FulfilAsync(sale.Order, parcels, isComplete, cancellation);
        }
    }
}
