using Orderflow.Shipping;

var builder = WebApplication.CreateBuilder(args);
var dispatch = builder.AddSettings<ShippingSettings>("Shipping").Dispatch;

builder.AddService<ShippingDb>("shipping")
    .Observe<OrderPlaced, Shipment>((shipment, order) => Shipment.Plan(shipment, order, dispatch))
    .Observe<OrderConfirmed, Shipment>((shipment, order) => Shipment.Release(shipment, order, dispatch))
    .Observe<OrderChangeRequested, Shipment>(Shipment.Change)
    .Observe<OrderCancellationRequested, Shipment>(Shipment.Stop)
    .Observe<OrderCancelled, Shipment>(Shipment.Cancel)
    .Perform<BookParcel, SandboxCarrier>();

var app = builder.Build();
app.MapShipments();
await app.RunServiceAsync();
