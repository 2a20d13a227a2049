using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

/// <summary>When a restore has lost time for good, any open parcel may have left in it.</summary>
public sealed class LostDispatches(DispatchMode mode)
{
    public const string Advice = "Ask the warehouse about dispatches just before the restore, which may not have been announced, and EasyPost about labels if you use it.";

    public async Task<IEnumerable<Func<IRows, Outcome>>> HoldAsync(ServiceDb db, Gap gap)
    {
        var open = gap.IsLost && mode == DispatchMode.Manual
            ? await db.Set<Shipment>().Where(shipment => shipment.Status == ShipmentStatus.Pending || shipment.Status == ShipmentStatus.Ready).Select(shipment => shipment.OrderId).ToListAsync()
            : [];
        return open.Select(id => new Func<IRows, Outcome>(rows => rows.With<Shipment>(id, shipment => shipment!.Doubt(rows))));
    }
}
