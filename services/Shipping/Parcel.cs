namespace Orderflow.Shipping;

/// <summary>What the warehouse needs to pack and label a parcel, or to hand it to its buyer.</summary>
public sealed record Parcel(string? Reference, Address ShipTo, IReadOnlyList<ParcelLine> Lines)
{
    public string Delivery { get; init; } = Deliveries.Ship;
    public string? ShippingMethod { get; init; }
    public string? Note { get; init; }

    /// <summary>Who will ask for a pick-up.</summary>
    public string? Collector { get; init; }

    public static Parcel Of(OrderPlaced order) => new Parcel(
        order.Reference,
        order.ShipTo,
        [.. order.Lines.Where(line => line.RequiresShipping).Select(line => new ParcelLine(line.Sku, line.Description, line.Quantity))])
    {
        Delivery = order.Delivery,
        ShippingMethod = order.ShippingMethod,
    }.With(new(order.Customer.Name, order.ShipTo, order.Note));

    public Parcel With(Label label) => this with { ShipTo = label.ShipTo, Note = label.Note, Collector = Delivery == Deliveries.Pickup ? label.Buyer : null };
}

public sealed record ParcelLine(string Sku, string? Description, int Quantity);

/// <summary>The part of a parcel that can change until it is handed over.</summary>
public sealed record Label(string? Buyer, Address ShipTo, string? Note);
