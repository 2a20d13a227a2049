using Microsoft.AspNetCore.Http.Features;

namespace Orderflow.Inventory;

/// <summary>A URL has a SKU in its path or, if no path can hold that SKU, in <c>?sku=</c>.</summary>
internal static class SkuInUrl
{
    public static DescribedParameter Parameter { get; } =
        new("sku", "The SKU, for one that cannot stand in a path, such as .. or export.");

    public static string Of(HttpContext http, string suffix = "") =>
        Find(http, suffix) ?? throw new RefusalException(Refusal.Invalid("sku", "Is required."));

    /// <summary><paramref name="suffix"/> is the part of the route that follows the SKU.</summary>
    public static string? Find(HttpContext http, string suffix = "")
    {
        var sku = Query.Text("sku", InPath(http, suffix)) ?? Query.Text("sku", http.Request.Query["sku"]);
        if (sku is not null && new SkuAttribute().ProblemWith(sku) is { } problem)
        {
            throw new RefusalException(Refusal.Invalid("sku", problem));
        }

        return sku;
    }

    public static string PathOf(string sku)
    {
        var needsQuery = sku is "." or ".." || sku.Equals("export", StringComparison.OrdinalIgnoreCase);
        return needsQuery ? $"/stock?sku={sku}" : $"/stock/{Uri.EscapeDataString(sku)}";
    }

    public static Refusal Unknown(string sku) => Refusal.NotFound($"There is no SKU {sku}. SKUs are case-sensitive.");

    /// <summary>
    /// Routing decodes everything but %2F, which leaves "A/B" and "A%2FB" alike. The raw target tells them apart.
    /// </summary>
    private static string InPath(HttpContext http, string suffix)
    {
        var path = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var start = path.IndexOf("/stock/", StringComparison.OrdinalIgnoreCase);
        var escaped = start < 0 ? "" : path[(start + "/stock/".Length)..];
        var end = suffix is ""
            ? escaped.Length
            : Math.Max(0, escaped.LastIndexOf(suffix, StringComparison.OrdinalIgnoreCase));
        return Uri.UnescapeDataString(escaped[..end]);
    }
}
