using Microsoft.AspNetCore.RateLimiting;

namespace Orderflow.Gateway.Console;

/// <summary>
/// Keeps other sites out of the console, and keeps the console from using up the API's request limit.
/// </summary>
public static class Guards
{
    private const int MaxConnections = 128;
    private const string Limiter = "console";

    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'self'; frame-ancestors 'none'";

    public static void AddGuards(this WebApplicationBuilder builder) => builder.Services.AddRateLimiter(limits =>
    {
        var full = new Refusal(
            StatusCodes.Status503ServiceUnavailable,
            $"The console has {MaxConnections} connections open already. Close a tab.");
        limits.AddConcurrencyLimiter(Limiter, limit => limit.PermitLimit = MaxConnections);
        limits.OnRejected = (rejected, _) => new(Problems.Result(full).ExecuteAsync(rejected.HttpContext));
    });

    /// <summary>
    /// An open tab is a request that never ends. So the console has a limit of its own, and its requests do not count
    /// against the API's limit.
    /// </summary>
    public static void Guarded(this IEndpointConventionBuilder routes) =>
        routes.AllowAnyone().Uncounted().Untraced().RequireRateLimiting(Limiter);

    public static void UseGuards(this WebApplication app)
    {
        app.Use((http, next) =>
        {
            if (http.GetEndpoint()?.Metadata.GetMetadata<EnableRateLimitingAttribute>()?.PolicyName != Limiter)
            {
                return next(http);
            }

            var headers = http.Response.Headers;
            headers.ContentSecurityPolicy = ContentPolicy;
            headers.XContentTypeOptions = "nosniff";
            headers["Referrer-Policy"] = "same-origin";
            return Check(http) is { } refusal ? Problems.Result(refusal).ExecuteAsync(http) : next(http);
        });
        app.UseRateLimiter();
    }

    private static Refusal? Check(HttpContext http)
    {
        // Browsers send Origin with every form and WebSocket. SameSite alone would trust another port or a sibling
        // domain. The scheme is not compared, because a proxy may have ended TLS.
        var origin = http.Request.Headers.Origin.ToString();
        if (origin is not "" && !origin.EndsWith($"://{http.Request.Host}", StringComparison.OrdinalIgnoreCase))
        {
            return new(
                StatusCodes.Status403Forbidden,
                "The console refuses requests from another Origin. A proxy must pass on the Host header.");
        }

        return http.Request.Path.StartsWithSegments("/_blazor") && http.User.Identity?.IsAuthenticated != true
            ? new(StatusCodes.Status401Unauthorized, $"Sign in at {Sessions.SignInPath}.")
            : null;
    }
}
