using Orderflow.Notifications;

Locales.IgnoreTheMachines();

var builder = WebApplication.CreateBuilder(args);
var shop = builder.AddSettings<ShopSettings>("Notifications");

var service = builder.AddService<NotificationsDb>("notifications")
    .Observe<OrderPlaced, Correspondence>(Correspondence.Placed)
    .Observe<OrderChanged, Correspondence>(Correspondence.Changed)
    .Observe<ShipmentParcelDispatched, Correspondence>(Correspondence.ParcelLeft)
    .Observe<OrderShipped, Correspondence>(Correspondence.Shipped)
    .Observe<ShipmentTrackingCorrected, Correspondence>(Correspondence.Corrected)
    .Observe<OrderCancelled, Correspondence>(Correspondence.Cancelled)
    .Observe<PaymentRefunded, Correspondence>(Correspondence.Refunded)
    .Recall<Correspondence>(Correspondence.Recall)
    .AfterRestore("Buyers who muted mail at that time are no longer muted. Set their preferences again, if you have them.");

if (!shop.HoldMail)
{
    service.Perform<SendMail, Postman>(concurrency: 32);
}

builder.AddSettings<SmtpSettings>("Notifications:Smtp");
var links = new UnsubscribeLinks(shop);
builder.Services.AddSingleton(links).AddSingleton<ISeed>(links);
builder.Services.AddSingleton(Settings.Require(() => Templates.Load(shop.TemplateFolder))).AddSingleton<Composer>().AddSingleton<SmtpConnections>();

var app = builder.Build();
app.MapNotifications();
app.MapPreferences();
await app.RunServiceAsync();
