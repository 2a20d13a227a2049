using Microsoft.AspNetCore.Routing;

namespace Orderflow.Chassis;

/// <summary>Checks the key of every request. Each service does this itself, and does not trust the gateway.</summary>
internal sealed class AccessMiddleware(RequestDelegate next, AccessKeys keys)
{
    private const string Bearer = "Bearer ";

    private static readonly Audience AnyValidKey = new(Role.Shop | Role.Warehouse | Role.Admin);

    public Task InvokeAsync(HttpContext http)
    {
        var refusal = keys.IsOpen ? CheckLocal(http.Request) : CheckKey(http);
        return refusal is null ? next(http) : Problems.Result(refusal).ExecuteAsync(http);
    }

    /// <summary>The bearer key of a request, whether it is valid or not.</summary>
    public static string? KeyOf(HttpContext http)
    {
        var header = http.Request.Headers.Authorization.ToString();
        return header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) ? header[Bearer.Length..].Trim() : null;
    }

    /// <summary>
    /// With no keys, a web page must not reach the API through the user's browser. The check of the host stops DNS
    /// rebinding, and the check of the origin stops cross-site requests.
    /// </summary>
    private static Refusal? CheckLocal(HttpRequest request)
    {
        if (request.Host.Host.ToLowerInvariant() is not ("localhost" or "127.0.0.1" or "[::1]"))
        {
            return Forbidden(
                "With open access, the Host must be localhost or 127.0.0.1. Set Access__Keys__* to serve other names.");
        }

        var origin = request.Headers.Origin.ToString();
        var ownOrigin = $"{request.Scheme}://{request.Host}";
        if (origin is not "" && !origin.Equals(ownOrigin, StringComparison.OrdinalIgnoreCase))
        {
            return Forbidden("With open access, requests from another Origin are refused.");
        }

        return null;
    }

    private static Refusal Forbidden(string detail) => new(StatusCodes.Status403Forbidden, detail);

    private Refusal? CheckKey(HttpContext http)
    {
        // If no route matches, routing answers 404, 405 or 415. Any valid key may see that answer.
        var audience = http.GetEndpoint() is RouteEndpoint route ? Audience.Of(route.Metadata) : AnyValidKey;
        if (audience.IsPublic)
        {
            return null;
        }

        var roles = KeyOf(http) is { } key ? keys.RolesOf(key) : default;
        if (roles == default)
        {
            http.Response.Headers.WWWAuthenticate = "Bearer";
            return new(
                StatusCodes.Status401Unauthorized, "Send a valid key in the header Authorization: Bearer <key>.");
        }

        return (roles & audience.Roles) == default
            ? Forbidden($"This needs the role: {audience.Roles.ToString().ToLowerInvariant()}.")
            : null;
    }
}
