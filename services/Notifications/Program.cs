using Orderflow.Notifications;

var builder = WebApplication.CreateBuilder(args);

builder.AddService<NotificationsDb>("notifications")
    .Observe<OrderPlaced, Correspondence>(Correspondence.Placed)
    .Observe<OrderShipped, Correspondence>(Correspondence.Shipped)
    .Observe<OrderCancelled, Correspondence>(Correspondence.Cancelled)
    .Perform<SendMail, Postman>(concurrency: 32);

builder.AddSettings<ShopSettings>("Notifications");
builder.AddSettings<SmtpSettings>("Notifications:Smtp");
builder.Services.AddSingleton<Composer>().AddSingleton<SmtpConnections>();

var app = builder.Build();
app.MapNotifications();
await app.RunServiceAsync();
