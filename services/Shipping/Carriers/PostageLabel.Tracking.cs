namespace Orderflow.Shipping;

public sealed partial record PostageLabel
{
    private static readonly TimeSpan LongestJourney = TimeSpan.FromDays(60);

    [Personal]
    public string? TrackerId { get; init; }

    /// <summary>EasyPost's code for where the parcel is, such as <c>in_transit</c>.</summary>
    public string? TrackingStatus { get; init; }

    [Personal]
    public string? TrackingUrl { get; init; }

    /// <summary>Called at an erasure. The parcel cannot be tracked once its ids at the carrier are erased.</summary>
    public static PostageLabel StopPolling(PostageLabel label) => label with { CheckAt = null };

    /// <summary>Records what EasyPost knows now. <paramref name="offer"/> is null if it has no such parcel.</summary>
    public Outcome<Shipment> RecordTracking(Shipment shipment, Offer? offer, TimeSpan pollInterval, IRows rows)
    {
        if (Status == LabelStatus.Buying)
        {
            return Outcome.Unchanged(shipment);
        }

        // This is the last look at a failed label, in case EasyPost has sold it after all.
        if (Status == LabelStatus.Failed)
        {
            return offer?.Postage is { } soldLate
                ? RecordPurchase(shipment, offer.Id, soldLate, pollInterval, rows)
                : StoreOnly(this with { CheckAt = null }, shipment);
        }

        // An old answer may arrive after a newer one. Also, a returned parcel is later "delivered" to its sender.
        var hasEnded = CheckAt is null && TrackingStatus is "delivered" or "return_to_sender";
        if (hasEnded)
        {
            return Outcome.Unchanged(shipment);
        }

        if (offer?.Postage is not { } postage)
        {
            var problem = "It does not know the label. Its key may be of another account or mode now.";
            return StopTracking(shipment, rows, problem);
        }

        return WithPostage(postage).ApplyTrackingStatus(shipment, pollInterval, rows);
    }

    private Outcome<Shipment> ApplyTrackingStatus(Shipment shipment, TimeSpan pollInterval, IRows rows)
    {
        // Staff may have recorded that the parcel has arrived, or that it travels under another number.
        var parcel = shipment.ParcelOf(Parcel);
        if (parcel is not { Status: ParcelStatus.Dispatched } || parcel.TrackingNumber != TrackingNumber)
        {
            return StopTracking(shipment, rows);
        }

        if (TrackingStatus == "delivered")
        {
            return shipment.Deliver(Parcel).Then(delivered => StopTracking(delivered, rows));
        }

        if (TrackingStatus == "return_to_sender")
        {
            return StopTracking(shipment, rows, $"Parcel {Parcel} is going back to its sender.");
        }

        if (AskedAt + LongestJourney < rows.Now)
        {
            var problem = $"Parcel {Parcel} has not arrived in {LongestJourney.Days} days, and is no longer followed.";
            return StopTracking(shipment, rows, problem);
        }

        var isAstray = TrackingStatus is "failure" or "cancelled" or "error";
        var astray = LabelDiscrepancies.Astray(this, $"The tracking of parcel {Parcel} says: {TrackingStatus}.");
        return StoreOnly(this with { CheckAt = rows.Now + pollInterval }, shipment)
            .Listing(rows, astray, when: isAstray);
    }

    /// <summary>Lists the parcel as astray if there is a problem, and otherwise takes it off that list.</summary>
    private Outcome<Shipment> StopTracking(Shipment shipment, IRows rows, string? problem = null) =>
        StoreOnly(this with { CheckAt = null }, shipment)
            .Listing(rows, LabelDiscrepancies.Astray(this, problem ?? ""), when: problem is not null);

    private PostageLabel WithPostage(Postage postage) => this with
    {
        Rate = postage.Rate,
        TrackingNumber = postage.TrackingNumber,
        LabelUrl = postage.LabelUrl,
        TrackerId = postage.Tracking?.Id,
        TrackingStatus = postage.Tracking?.Status,
        TrackingUrl = postage.Tracking?.Url,
    };
}
