using Orderflow.Shipping;

var builder = WebApplication.CreateBuilder(args);
var settings = builder.AddSettings<ShippingSettings>("Shipping");
var dispatch = settings.Dispatch;
builder.AddEasyPost(settings);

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
    .Perform<QuoteLabel, LabelCalls>(concurrency: 8)
    .Perform<BuyLabel, LabelCalls>(concurrency: 8)
    .Perform<TrackLabel, LabelCalls>(concurrency: 2)
    .Recall<Shipment>((shipment, story, rows) => PostageLabel.Recall(Shipment.Recall(shipment, story, dispatch), story.Notes<LabelNote>(), rows))
    .AfterRestore(LostDispatches.Advice, async (db, gap) => [.. await new LostDispatches(dispatch).HoldAsync(db, gap), .. await PostageLabel.AfterRestoreAsync(db)]);

var app = builder.Build();
app.MapShipments();
app.MapLabels();
app.MapEasyPostWebhooks();
await app.RunServiceAsync();
