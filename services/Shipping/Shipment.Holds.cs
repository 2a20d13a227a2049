using static Orderflow.Shipping.ShipmentStatus;

namespace Orderflow.Shipping;

public sealed partial record Shipment
{
    private static readonly Discrepancy InDoubt = new Discrepancy(
        "may_have_left", "Look for the parcel, then release the shipment. If it has left, record its dispatch without packing it again.")
        .Saying("shipping", "It was open when the backup was made, and what happened then is lost. It is on hold.");

    /// <summary>Why its money is not sure.</summary>
    public string? Shortfall { get; init; }

    /// <summary>That of Billing's latest word on the money.</summary>
    public int PaymentNotice { get; init; }

    /// <summary>A restore has lost the time in which it could have been dispatched.</summary>
    public bool MayHaveLeft { get; init; }

    /// <summary>Why it stays pending although its order may be confirmed.</summary>
    public string? Hold => Status == Pending ? HoldReason : null;

    private string? HoldReason => MayHaveLeft ? "may_have_left" : Shortfall;

    private bool IsOpen => this is { Status: Pending or Ready, IsBooking: false };

    public static Outcome<Shipment> Withhold(Shipment? shipment, PaymentLost news) => (shipment ?? Blank(news)) switch
    {
        var known when news.Notice <= known.PaymentNotice => Outcome.Unchanged(known),
        var known => new(known with { PaymentNotice = news.Notice, Shortfall = news.Reason, Status = known.IsOpen ? Pending : known.Status }),
    };

    public static Outcome<Shipment> Resume(Shipment? shipment, PaymentRecovered news, DispatchMode mode) => (shipment ?? Blank(news)) switch
    {
        var known when news.Notice <= known.PaymentNotice => Outcome.Unchanged(known),
        var known => (known with { PaymentNotice = news.Notice, Shortfall = null }).Advance(mode),
    };

    /// <summary>A person has looked into the hold, and lets the parcel go.</summary>
    public Outcome<Shipment> ReleaseByHand(DispatchMode mode, IRows rows) => Hold is null
        ? Refusal.Conflict($"The shipment is {Json.Name(Status)}, and not on hold.")
        : (MayHaveLeft ? this with { MayHaveLeft = false } : this with { Shortfall = null }).Advance(mode).Listing(rows, InDoubt.Of(OrderId), when: false);

    /// <summary>Only what people dispatch is in doubt: a carrier knows a repeated booking.</summary>
    public Outcome<Shipment> Doubt(IRows rows) => IsOpen && Consignment is { Delivery: not Deliveries.None }
        ? new Outcome<Shipment>(this with { Status = Pending, MayHaveLeft = true }).Listing(rows, InDoubt.Of(OrderId))
        : Outcome.Unchanged(this);
}
