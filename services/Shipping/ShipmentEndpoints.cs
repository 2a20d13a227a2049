using System.ComponentModel.DataAnnotations;

namespace Orderflow.Shipping;

public sealed record DispatchRequest([MaxLength(200)] string Carrier, [MaxLength(200)] string TrackingNumber);

public sealed record ShipmentView(
    Guid OrderId, ShipmentStatus Status, string? Carrier, string? TrackingNumber, string? Reference, Address? ShipTo, IReadOnlyList<ParcelLine> Lines)
{
    public static ShipmentView Of(Shipment shipment) => new(
        shipment.OrderId, shipment.Status, shipment.Carrier, shipment.TrackingNumber,
        shipment.Parcel?.Reference, shipment.Parcel?.ShipTo, shipment.Parcel?.Lines ?? []);
}

public static class ShipmentEndpoints
{
    public static void MapShipments(this IEndpointRouteBuilder app)
    {
        var shipments = app.MapGroup("/shipments").WithTags("Shipments").Allow(Role.Warehouse);
        shipments.MapGet("/", ListAsync).WithSummary("List shipments");
        shipments.MapGet("/{orderId:guid}", GetAsync).WithSummary("Read an order's shipment");
        shipments.MapPost("/{orderId:guid}/dispatch", (Guid orderId, JsonBody<DispatchRequest> body, Writer writer) =>
                StepAsync(orderId, writer, shipment => shipment.DispatchByHand(body.Value.Carrier, body.Value.TrackingNumber)))
            .WithSummary("Record that a ready shipment has left");
        shipments.MapPost("/{orderId:guid}/deliver", (Guid orderId, Writer writer) => StepAsync(orderId, writer, shipment => shipment.Deliver()))
            .WithSummary("Record that a dispatched shipment has arrived");
    }

    private static Task<Page<ShipmentView>> ListAsync(string? status, Paging paging, ShippingDb db)
    {
        var wanted = Query.Value<ShipmentStatus>("status", status);
        return paging.ByOrderAsync(db.Shipments.WhereGiven(wanted, shipment => shipment.Status == wanted), ShipmentView.Of);
    }

    private static async Task<ShipmentView> GetAsync(Guid orderId, ShippingDb db) => ShipmentView.Of(await db.Shipments.OfOrderAsync(orderId, "shipment"));

    private static async Task<ShipmentView> StepAsync(Guid orderId, Writer writer, Func<Shipment, Outcome<Shipment>> step) => ShipmentView.Of(
        await writer.CommandAsync(rows => rows.Find<Shipment>(orderId) is { } shipment ? step(shipment) : Query.Missing("shipment", orderId)));
}
