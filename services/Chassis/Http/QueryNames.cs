using Microsoft.AspNetCore.Http.Metadata;

namespace Orderflow.Chassis;

/// <summary>Refuses a misspelt filter, which would otherwise list everything. A name like none of the route's, such as a cache-buster, is ignored.</summary>
internal static class QueryNames
{
    public static Task CheckAsync(HttpContext http, RequestDelegate next)
    {
        if (http.Request.QueryString.HasValue && http.GetEndpoint() is { } route)
        {
            string[] known = [.. Bound(route).Except(http.Request.RouteValues.Keys), .. Described(route)];
            foreach (var name in http.Request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase))
            {
                if (Array.Find(known, own => IsNearMiss(Spelling.KeyOf(own), Spelling.KeyOf(name))) is { } meant)
                {
                    throw new RefusalException(Refusal.Invalid(Errors.Clean(name), $"Is not a parameter. Did you mean {meant}? There are: {string.Join(", ", known)}."));
                }
            }
        }

        return next(http);
    }

    /// <summary>The query's parameters that a type binds for itself.</summary>
    public static IEnumerable<string> Described(Endpoint route) =>
        route.Metadata.OfType<DescribedParameter>().Where(parameter => !parameter.InHeader).Select(parameter => parameter.Name);

    private static IEnumerable<string> Bound(Endpoint route) => route.Metadata.OfType<IParameterBindingMetadata>()
        .Where(parameter => parameter.HasTryParse || parameter.ParameterInfo.ParameterType == typeof(string))
        .Where(parameter => !parameter.ParameterInfo.GetCustomAttributes(inherit: false).OfType<IFromHeaderMetadata>().Any())
        .Select(parameter => parameter.ParameterInfo.GetCustomAttributes(inherit: false).OfType<IFromQueryMetadata>().FirstOrDefault()?.Name ?? parameter.Name);

    // Nearly any short name is one slip from `q` or `to`.
    private static bool IsNearMiss(string own, string given) =>
        own == given || given == own + "es" || (own.Length >= 3 && given.Length >= 3 && Spelling.IsSlipOf(own, given));
}
