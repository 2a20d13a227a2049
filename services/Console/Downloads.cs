using System.Security.Claims;

namespace Orderflow.Gateway.Console;

/// <summary>The exports, for a link to follow. A link carries the session's cookie, which the API does not take.</summary>
public static class Downloads
{
    public const string Orders = "/console/downloads/orders";
    public const string Stock = "/console/downloads/stock";

    public static void MapDownloads(this IEndpointRouteBuilder app)
    {
        foreach (var (link, export) in new[] { (Orders, "/orders/export"), (Stock, "/stock/export") })
        {
            app.MapGet(link, (HttpContext http, ApiWay way) => RelayAsync(http, way, export)).RequireAuthorization().Guarded();
        }
    }

    private static async Task RelayAsync(HttpContext http, ApiWay way, string export)
    {
        try
        {
            using var answer = await new Api(way, http.User.FindFirstValue(Sessions.KeyClaim) ?? "").OpenAsync(export + http.Request.QueryString, http.RequestAborted);
            (http.Response.StatusCode, http.Response.ContentType) = ((int)answer.StatusCode, answer.Content.Headers.ContentType?.ToString());
            http.Response.Headers.ContentDisposition = answer.Content.Headers.ContentDisposition?.ToString();
            await answer.Content.CopyToAsync(http.Response.Body, http.RequestAborted);
        }
        catch (HttpRequestException) when (!http.Response.HasStarted)
        {
            http.Response.Clear();
            throw new RefusalException(new(StatusCodes.Status503ServiceUnavailable, "The service behind this export is not answering."));
        }
    }
}
