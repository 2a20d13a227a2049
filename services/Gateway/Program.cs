using Orderflow.Gateway;
using Orderflow.Gateway.Console;
using Scalar.AspNetCore;

var builder = WebApplication.CreateBuilder(args).AddWebDefaults("gateway");
builder.Services.AddSingleton(Settings.Require(() => Backends.From(builder.Configuration)));
builder.Services.AddHttpForwarder();
builder.AddConsole();

var app = builder.Build().UseWebDefaults(maxRequests: 1024);

// Each service checks keys for itself.
var routes = app.MapGroup("").AllowAnyone();
routes.MapBackends(app.Services.GetRequiredService<Backends>());
routes.MapGet("/health", SystemHealth.CheckAsync).Uncounted();
routes.MapGet("/openapi.json", ApiReference.MergeAsync);
routes.MapScalarApiReference("/docs", docs => docs
    .WithTitle("Orderflow API").WithOpenApiRoutePattern("/openapi.json").DisableDefaultFonts().DisableTelemetry().DisableAgent());
app.MapConsole();
await app.RunAsync();
