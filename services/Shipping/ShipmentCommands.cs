namespace Orderflow.Shipping;

/// <summary>What the endpoints for shipments and for labels share.</summary>
internal static class ShipmentCommands
{
    /// <summary>Commits a decision about an order's shipment. The request gets 404 if there is none.</summary>
    public static Task<Shipment> ChangeShipmentAsync(
        this Writer writer, Guid orderId, Func<Shipment, IRows, Outcome<Shipment>> decide) =>
        writer.CommandAsync(rows => rows.WithShipment(orderId, shipment => decide(shipment, rows)));

    public static Outcome<Shipment> WithShipment(
        this IRows rows, Guid orderId, Func<Shipment, Outcome<Shipment>> decide)
    {
        var shipment = rows.Find<Shipment>(orderId);
        return shipment is null ? Query.Missing("shipment", orderId) : decide(shipment);
    }

    /// <summary>
    /// Checks the preconditions of a request that adds a parcel. The writer runs a decision again when the answer to
    /// its commit was lost. The request's own parcel has then changed the ETag, which must not refuse the request.
    /// </summary>
    public static Refusal? CheckNewParcel(this Preconditions preconditions, Shipment shipment, Guid requestId) =>
        shipment.HasParcelOf(requestId) ? null : preconditions.Check(shipment.ETag(), "The shipment");
}
