using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Orderflow.Chassis;

/// <summary>What every process that serves HTTP shares, the Gateway included.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class WebDefaults
{
    public static WebApplicationBuilder AddWebDefaults(this WebApplicationBuilder builder, string name)
    {
        // First, so that any other source overrides it. The silenced categories report each outage as an
        // error with a stack trace; Chassis reports it once, in a line.
        builder.Configuration.Sources.Insert(0, new MemoryConfigurationSource
        {
            InitialData = new Dictionary<string, string?>
            {
                ["Logging:LogLevel:Default"] = "Warning",
                ["Logging:LogLevel:Orderflow"] = "Information",
                ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
                ["Logging:LogLevel:Microsoft.EntityFrameworkCore"] = "None",
                ["Logging:LogLevel:Yarp"] = "Error",
                ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",
                // At full load, a service fills the default queue of spans in about a second. Batches go one at a time,
                // so their size over the collector's time to answer is the most that can be exported.
                ["OTEL_BSP_MAX_QUEUE_SIZE"] = "16384",
                ["OTEL_BSP_MAX_EXPORT_BATCH_SIZE"] = "2048",
            },
        });
        builder.Logging.AddSimpleConsole(console =>
            (console.SingleLine, console.IncludeScopes, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, true, "HH:mm:ss.fff "));
        builder.Logging.Configure(logging => logging.ActivityTrackingOptions = ActivityTrackingOptions.TraceId);
        // The framework's own scope would put the request's path, which can hold an address, on every line.
        builder.Logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);

        builder.Services.TryAddSingleton(Clock.Real);
        builder.AddTelemetry(name);
        builder.AddSettings<TraceSettings>("Traces");
        builder.Services.AddSingleton<TraceLinks>();
        builder.Services.ConfigureHttpJsonOptions(http => Json.Configure(http.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.AddSingleton<AccessKeys>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(25));
        builder.WebHost.ConfigureKestrel(kestrel => (kestrel.AddServerHeader, kestrel.Limits.MaxConcurrentConnections) = (false, 4096));
        builder.SetBodyDeadline(BodyDeadline.AtGateway);
        return builder;
    }

    public static WebApplication UseWebDefaults(this WebApplication app, int maxRequests = Admission.MaxRequests)
    {
        Settings.Require(app.Services.GetRequiredService<AccessKeys>);
        app.Use(Problems.AnswerFailuresAsync);
        app.UseRouting();
        app.UseRequestTracing();
        app.UseMiddleware<AccessMiddleware>();
        app.Use(new Admission(maxRequests).AdmitAsync);
        app.Use(QueryNames.CheckAsync);
        app.MapGet("/alive", () => TypedResults.Ok()).AllowAnyone().Uncounted().Untraced().ExcludeFromDescription();
        return app;
    }
}
