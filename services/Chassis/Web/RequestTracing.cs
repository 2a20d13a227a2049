using System.Diagnostics;
using Microsoft.AspNetCore.Routing;
using OpenTelemetry.Instrumentation.AspNetCore;

namespace Orderflow.Chassis;

/// <summary>
/// Chooses which HTTP requests are traced. A trace viewer lists the newest traces first, so a polling client or an
/// open console would otherwise push every order out of sight.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RequestTracing
{
    /// <summary>Keeps these routes out of the traces, whatever the request and the settings say.</summary>
    public static T Untraced<T>(this T routes) where T : IEndpointConventionBuilder =>
        routes.WithMetadata(new NeverTraced());

    internal static void Configure(AspNetCoreTraceInstrumentationOptions options)
    {
        options.EnableAspNetCoreSignalRSupport = false;
        options.EnableRazorComponentsSupport = false;
        options.EnrichWithHttpResponse = HidePathValues;
    }

    /// <summary>
    /// Call this after <c>UseRouting</c>. The instrumentation's own filter is of no use here, because it runs before
    /// the route is known.
    /// </summary>
    internal static void UseRequestTracing(this WebApplication app)
    {
        var settings = app.Services.GetRequiredService<TraceSettings>();
        app.Use((http, next) =>
        {
            if (Activity.Current is { } span && !IsTraced(http, settings))
            {
                span.IsAllDataRequested = false;
                span.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
            }

            return next(http);
        });
    }

    private static bool IsTraced(HttpContext http, TraceSettings settings)
    {
        if (http.GetEndpoint() is not RouteEndpoint route || route.Metadata.GetMetadata<NeverTraced>() is not null)
        {
            return false;
        }

        var isRead = HttpMethods.IsGet(http.Request.Method) || HttpMethods.IsHead(http.Request.Method);
        if (!isRead)
        {
            return true;
        }

        var hasParent = ActivityContext.TryParse(http.Request.Headers.TraceParent, traceState: null, out var parent);
        return hasParent ? parent.TraceFlags.HasFlag(ActivityTraceFlags.Recorded) : settings.Reads;
    }

    /// <summary>A path or a query can hold a buyer's address, so a span keeps only the route.</summary>
    private static void HidePathValues(Activity span, HttpResponse response)
    {
        var route = response.HttpContext.GetEndpoint() as RouteEndpoint;
        span.SetTag("url.path", route?.RoutePattern.RawText);
        span.SetTag("url.query", null);
    }

    private sealed class NeverTraced;
}

/// <summary>The <c>Traces__</c> settings.</summary>
internal sealed class TraceSettings
{
    /// <summary>Whether a GET or HEAD request starts a trace.</summary>
    public bool Reads { get; set; }

    /// <summary>Read by <see cref="TraceLinks"/>.</summary>
    public string? UrlTemplate { get; set; }
}
