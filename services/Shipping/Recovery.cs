using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

/// <summary>What Shipping does after a restore, for its shipments and their labels.</summary>
public sealed class Recovery(DispatchMode mode)
{
    public const string Advice = "Ask the warehouse about dispatches just before the restore, which may not have been announced.";

    public Outcome<Shipment> Recall(Shipment? shipment, Story story, IRows rows) => PostageLabel.Recall(Shipment.Recall(shipment, story, mode), story.Notes<LabelNote>(), rows);

    /// <summary>When a restore has lost time for good, any open parcel may have left in it.</summary>
    public async Task<IEnumerable<Func<IRows, Outcome>>> FinishAsync(ServiceDb db, Gap gap)
    {
        var open = gap.IsLost && mode == DispatchMode.Manual
            ? await db.Set<Shipment>().Where(shipment => shipment.Status == ShipmentStatus.Pending || shipment.Status == ShipmentStatus.Ready).Select(shipment => shipment.OrderId).ToListAsync()
            : [];
        return [.. open.Select(id => new Func<IRows, Outcome>(rows => rows.With<Shipment>(id, shipment => shipment!.Doubt(rows)))), .. await PostageLabel.AfterRestoreAsync(db)];
    }
}
