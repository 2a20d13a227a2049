using Orderflow.Gateway;
using Orderflow.Gateway.Console;

var builder = WebApplication.CreateBuilder(args).AddWebDefaults("gateway");
var backends = Settings.Require(() => Backends.From(builder.Configuration));
builder.Services.AddSingleton(backends).AddHttpForwarder();
builder.AddConsole(new(Backend.Origin, backends.OwnerOf, () => SystemHealth.NotReadyAsync(backends)));

var app = builder.Build().UseWebDefaults(maxRequests: 1024);
backends.UseServices(app.Services);

// The gateway checks no access keys. Each service checks them itself.
var routes = app.MapGroup("").AllowAnyone();
routes.MapBackends(backends);
routes.MapSystemHealth();
routes.MapApiReference();
app.MapConsole();
await app.RunAsync();
