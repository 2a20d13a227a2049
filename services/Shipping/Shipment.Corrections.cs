using static Orderflow.Shipping.ShipmentStatus;

namespace Orderflow.Shipping;

public sealed partial record Shipment
{
    /// <summary>That of the last change that was made, or 0.</summary>
    public int Revision { get; init; }

    /// <summary>That of the last change that was made or refused. Orders asks for one at a time, so a lower one is a repeat.</summary>
    public int AnsweredRevision { get; init; }

    /// <summary>A change that overtook the order.</summary>
    public Label? EarlyLabel { get; init; }

    public int TrackingCorrections { get; init; }

    /// <summary>Decides the race between a change and the dispatch. Orders follows whichever is announced.</summary>
    public static Outcome<Shipment> Change(Shipment? shipment, OrderChangeRequested change) => (shipment ?? Blank(change)) switch
    {
        var known when change.Revision <= known.AnsweredRevision => Outcome.Unchanged(known),
        { IsOpen: true } open => new(open.Relabel(change), new ShipmentChanged(change.OrderId, change.Revision)),
        var gone => new(gone with { AnsweredRevision = change.Revision }, new ShipmentChangeRefused(change.OrderId, change.Revision)),
    };

    /// <summary>Mends a typing error in one parcel, the last unless it is named. What is not given stays as it was.</summary>
    public Outcome<Shipment> CorrectTracking(int? number, string? carrier, string? trackingNumber)
    {
        if ((number is null ? LastParcel : ParcelOf(number.Value)) is not { Carrier: not null, TrackingNumber: not null } parcel)
        {
            return Refusal.Conflict(
                number is not null ? $"The shipment has no parcel {number} with a carrier."
                : Status is Dispatched or Delivered ? "The order left with no carrier, so it has no tracking to correct."
                : $"The shipment is {Json.Name(Status)}. Only one that has left has tracking to correct.");
        }

        var right = new ShipmentTrackingCorrected(OrderId, TrackingCorrections + 1, carrier ?? parcel.Carrier, trackingNumber ?? parcel.TrackingNumber) { Parcel = parcel.Number };
        return (right.Carrier, right.TrackingNumber) == (parcel.Carrier, parcel.TrackingNumber) ? Outcome.Unchanged(this) : new(With(right), right);
    }

    private Shipment With(ShipmentTrackingCorrected right) =>
        With(ParcelOf(right.Parcel)! with { Carrier = right.Carrier, TrackingNumber = right.TrackingNumber }) with { TrackingCorrections = right.Correction };

    private Shipment Relabel(OrderChangeRequested change)
    {
        var label = new Label(change.Customer.Name, change.ShipTo, change.Note);
        return this with { Consignment = Consignment?.With(label), EarlyLabel = Consignment is null ? label : null, Revision = change.Revision, AnsweredRevision = change.Revision };
    }
}
