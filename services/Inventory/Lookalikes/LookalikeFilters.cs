namespace Orderflow.Inventory;

/// <summary>
/// Endpoint filters for a PUT that would create a lookalike of a stored SKU or location. Such a request has always been
/// valid, so its answer only gets a remark. A request with <c>If-None-Match: *</c>, which may only create, is refused.
/// </summary>
internal static class LookalikeFilters
{
    public static async ValueTask<object?> CheckSkuAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var http = context.HttpContext;
        if (!HttpMethods.IsPut(http.Request.Method))
        {
            return await next(context);
        }

        var sku = SkuInUrl.Of(http);
        var matches = await LookalikesFor(http).OfSkusAsync([sku]);
        var remark = RemarkOrRefuse(http, "SKU", sku, matches.GetValueOrDefault(sku));
        var answer = await next(context);
        return answer is StockView view ? view with { Remark = remark } : answer;
    }

    public static async ValueTask<object?> CheckLocationAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var http = context.HttpContext;
        var code = http.GetRouteValue("code") as string ?? "";
        if (!HttpMethods.IsPut(http.Request.Method) || !Location.IsCode(code))
        {
            return await next(context);
        }

        var remark = RemarkOrRefuse(http, "location", code, await LookalikesFor(http).OfLocationAsync(code));
        var answer = await next(context);
        return answer is LocationView view ? view with { Remark = remark } : answer;
    }

    private static StoredLookalikes LookalikesFor(HttpContext http) =>
        new(http.RequestServices.GetRequiredService<InventoryDb>(), http.RequestAborted);

    private static string? RemarkOrRefuse(HttpContext http, string kind, string name, string? match)
    {
        if (match is null || match == name)
        {
            return null;
        }

        var finding = $"The {kind} {match} already exists, and {name} looks like it. {LookalikeComparer.Difference}";
        return http.Request.Headers.IfNoneMatch == "*"
            ? throw new RefusalException(Refusal.Conflict($"{finding} Nothing was added."))
            : $"{finding} Both exist now.";
    }
}
