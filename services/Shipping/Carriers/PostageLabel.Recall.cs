using Microsoft.EntityFrameworkCore;

namespace Orderflow.Shipping;

/// <summary>Travels with a dispatch, so that a restored database can follow the parcel. The rest is read from EasyPost again.</summary>
public sealed record LabelNote(Guid Id, int Parcel, string OfferId, DateTimeOffset AskedAt);

public sealed partial record PostageLabel
{
    /// <summary>A restore found it unfinished. It may since have been bought, or refused and replaced, so it is only looked up.</summary>
    public bool IsRestored { get; init; }

    /// <summary>Adds the labels of the parcels that the shipment has recalled.</summary>
    public static Outcome<Shipment> Recall(Outcome<Shipment> recalled, IEnumerable<LabelNote> notes, IRows rows)
    {
        var missed = notes.Where(note => rows.Find<PostageLabel>(note.Id)?.Status != LabelStatus.Bought).Select(note => new PostageLabel(note.Id, recalled.State.OrderId, note.Parcel, note.AskedAt)
        {
            Status = LabelStatus.Bought,
            OfferId = note.OfferId,
            TrackingNumber = recalled.State.ParcelOf(note.Parcel)?.TrackingNumber,
            CheckAt = rows.Now,
        }).ToList();
        return missed is [] ? recalled : missed.Aggregate(
            LabelTrouble.Clear(recalled, recalled.State.OrderId, rows), (outcome, label) => outcome.Storing(label).Listing(rows, LabelTrouble.InDoubt(label), when: false));
    }

    public static async Task<IEnumerable<Func<IRows, Outcome>>> AfterRestoreAsync(ServiceDb db) =>
        (await db.Set<PostageLabel>().Where(label => label.Status == LabelStatus.Buying).Select(label => label.Id).ToListAsync())
            .Select(id => new Func<IRows, Outcome>(rows => rows.With<PostageLabel>(id, label => label!.Restored(rows))));

    /// <summary>A recall may have dropped its call, and a second one does no harm.</summary>
    public Outcome<PostageLabel> Restored(IRows rows) => new Outcome<PostageLabel>(this with { IsRestored = true, CheckAt = rows.Now + Patience }).Intending(new BuyLabel(OrderId, Id));
}
