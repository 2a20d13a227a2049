namespace Orderflow.Shipping;

/// <summary>
/// Travels with the event of a dispatch, so that Shipping can track the parcel after a restore. The label's other
/// values are read from EasyPost again.
/// </summary>
public sealed record LabelNote(Guid Id, int Parcel, string OfferId, DateTimeOffset AskedAt);

public sealed partial record PostageLabel
{
    /// <summary>
    /// The label was unfinished in a restored backup. Since the backup it may have been bought, or refused and
    /// replaced. So Shipping only looks it up, and never buys it.
    /// </summary>
    public bool IsRestored { get; init; }

    /// <summary>After a restore, adds the labels of the parcels that the shipment has just rebuilt.</summary>
    public static Outcome<Shipment> Recall(Outcome<Shipment> recalled, IEnumerable<LabelNote> notes, IRows rows)
    {
        var missed = notes.Where(note => rows.Find<PostageLabel>(note.Id)?.Status != LabelStatus.Bought).ToList();
        if (missed is [])
        {
            return recalled;
        }

        var shipment = recalled.State;
        var outcome = LabelDiscrepancies.ClearFailures(recalled, shipment.OrderId, rows);
        foreach (var note in missed)
        {
            var label = new PostageLabel(note.Id, shipment.OrderId, note.Parcel, note.AskedAt)
            {
                Status = LabelStatus.Bought,
                OfferId = note.OfferId,
                TrackingNumber = shipment.ParcelOf(note.Parcel)?.TrackingNumber,
                CheckAt = rows.Now,
            };
            outcome = outcome.Storing(label).Listing(rows, LabelDiscrepancies.InDoubt(label), when: false);
        }

        return outcome;
    }

    public Outcome<PostageLabel> MarkRestored(IRows rows)
    {
        var restored = this with { IsRestored = true, CheckAt = rows.Now + PurchaseTimeout };

        // Rebuilding the shipment may have dropped this label's stored call, and a second call does no harm.
        return new Outcome<PostageLabel>(restored).Intending(new BuyLabel(OrderId, Id));
    }
}
