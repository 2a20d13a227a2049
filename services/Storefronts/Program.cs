using Orderflow.Storefronts;

var builder = WebApplication.CreateBuilder(args);

builder.AddService<StorefrontsDb>("storefronts")
    .Observe<OrderUnitsShipped>(Link.Shipped)
    .Observe<OrderShipped>(Link.Shipped)
    .Observe<OrderUnitsCancelled>(Link.Changed)
    .Observe<OrderCancelled>(Link.Changed)
    .Observe<StockAllocated>(Link.Changed)
    .Perform<FollowShop, Follower>(concurrency: 16)
    .Perform<TellShop, Teller>(concurrency: 8)
    .AfterRestore("Shops that were connected or changed at that time are lost. Check /storefronts. One with no credentials must send its webhooks again.");

builder.AddPlatforms();
builder.Services.AddSingleton<BackOffice>().AddHostedService<Rounds>();

var app = builder.Build();
app.MapStorefronts();
app.MapShopWebhooks();
await app.RunServiceAsync();
