using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

/// <summary>What Shipping does after its database is restored, for its shipments and their labels.</summary>
public static class RestoreSetup
{
    private const string Advice =
        "Ask the warehouse about dispatches just before the restore, which may be on no record.";

    public static void AddRestore(this ServiceBuilder service, DispatchMode mode) => service
        .Recall<Shipment>((shipment, story, rows) => Recall(shipment, story, mode, rows))
        .AfterRestore(Advice, (db, gap) => ListDecisionsAsync(db, gap, mode));

    private static Outcome<Shipment> Recall(Shipment? shipment, Story story, DispatchMode mode, IRows rows)
    {
        var recalled = Shipment.Recall(shipment, story, mode);
        return PostageLabel.Recall(recalled, story.Notes<LabelNote>(), rows);
    }

    private static async Task<IEnumerable<Func<IRows, Outcome>>> ListDecisionsAsync(
        ServiceDb db, Gap gap, DispatchMode mode)
    {
        List<Func<IRows, Outcome>> decisions = [];

        // If the history could not fill the gap, staff may have dispatched any open shipment in that time.
        if (gap.IsLost && mode == DispatchMode.Manual)
        {
            var openShipments = await db.Set<Shipment>()
                .Where(shipment => shipment.Status == ShipmentStatus.Pending || shipment.Status == ShipmentStatus.Ready)
                .Select(shipment => shipment.OrderId)
                .ToListAsync();
            foreach (var orderId in openShipments)
            {
                decisions.Add(rows => rows.With<Shipment>(orderId, shipment => shipment!.PutInDoubt(rows)));
            }
        }

        var unfinishedLabels = await db.Set<PostageLabel>()
            .Where(label => label.Status == LabelStatus.Buying)
            .Select(label => label.Id)
            .ToListAsync();
        foreach (var labelId in unfinishedLabels)
        {
            decisions.Add(rows => rows.With<PostageLabel>(labelId, label => label!.MarkRestored(rows)));
        }

        return decisions;
    }
}
