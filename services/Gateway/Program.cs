using Orderflow.Gateway;
using Scalar.AspNetCore;

var builder = WebApplication.CreateBuilder(args).AddWebDefaults("gateway");
builder.Services.AddSingleton(Settings.Require(() => Backends.From(builder.Configuration)));
builder.Services.AddHttpForwarder();

var app = builder.Build().UseWebDefaults();
app.MapBackends();
app.MapGet("/health", SystemHealth.CheckAsync);
app.MapGet("/openapi.json", ApiReference.MergeAsync);
app.MapScalarApiReference("/docs", docs => docs
    .WithTitle("Orderflow API").WithOpenApiRoutePattern("/openapi.json").DisableDefaultFonts().DisableTelemetry().DisableAgent());
app.MapGet("/", () => TypedResults.Redirect("/docs"));
await app.RunAsync();
