using Orderflow.Shipping;

var builder = WebApplication.CreateBuilder(args);
var dispatch = builder.AddSettings<ShippingSettings>("Shipping").Dispatch;

builder.AddService<ShippingDb>("shipping")
    .Observe<OrderPlaced, Shipment>((shipment, order, rows) => Shipment.Plan(shipment, order, dispatch, rows))
    .Observe<OrderConfirmed, Shipment>((shipment, order) => Shipment.Release(shipment, order, dispatch))
    .Observe<OrderChangeRequested, Shipment>(Shipment.Change)
    .Observe<OrderUnitsCancellationRequested, Shipment>((shipment, request) => Shipment.CancelUnits(shipment, request, dispatch))
    .Observe<OrderCancellationRequested, Shipment>((shipment, order) => Shipment.Stop(shipment, order, dispatch))
    .Observe<OrderCancelled, Shipment>(Shipment.Cancel)
    .Observe<StockAllocated, Shipment>((shipment, goods) => Shipment.Supply(shipment, goods, dispatch))
    .Observe<StockLocationChanged>(KnownLocation.Learn)
    .Observe<PaymentLost, Shipment>(Shipment.Withhold)
    .Observe<PaymentRecovered, Shipment>((shipment, news) => Shipment.Resume(shipment, news, dispatch))
    .Perform<BookParcel, SandboxCarrier>()
    .Recall<Shipment>((shipment, story, _) => Shipment.Recall(shipment, story, dispatch))
    .AfterRestore(LostDispatches.Advice, new LostDispatches(dispatch).HoldAsync);

var app = builder.Build();
app.MapShipments();
await app.RunServiceAsync();
