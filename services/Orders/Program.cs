using Orderflow.Orders;

var builder = WebApplication.CreateBuilder(args);

builder.AddService<OrdersDb>("orders")
    .Observe<StockReserved, Order>(Order.Hear)
    .Observe<StockRejected, Order>(Order.Hear)
    .Observe<PaymentAuthorized, Order>(Order.Hear)
    .Observe<PaymentDeclined, Order>(Order.Hear)
    .Observe<ShipmentDispatched, Order>(Order.Hear)
    .Observe<ShipmentDelivered, Order>(Order.Hear)
    .Observe<ShipmentCancelled, Order>(Order.Hear)
    .Observe<ShipmentChanged, Order>(Order.Hear)
    .Observe<ShipmentChangeRefused, Order>(Order.Hear)
    .AfterCommit(TimeToShip.Record);

builder.AddSettings<OrdersSettings>("Orders");
builder.Services.AddHostedService<Deadlines>();
builder.Services.AddSingleton<Verdicts>().AddHostedService(services => services.GetRequiredService<Verdicts>());

var app = builder.Build();
app.MapOrders();
app.MapOrderImports();
await app.RunServiceAsync();
