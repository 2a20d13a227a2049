using Microsoft.AspNetCore.Http.Metadata;

namespace Orderflow.Chassis;

/// <summary>
/// Refuses a filter that is misspelt or belongs to another list, because ignoring it would list everything.
/// Any other name, such as a cache-buster, is ignored.
/// </summary>
internal static class QueryNames
{
    private static readonly string[] WellKnownFilters =
        [.. new[] { "reference", "orderId", "status", "from", "to", "sort", "email", "q" }.Select(Spelling.KeyOf)];

    public static Task CheckAsync(HttpContext http, RequestDelegate next)
    {
        if (http.Request.QueryString.HasValue && http.GetEndpoint() is { } route)
        {
            Check(http.Request, route);
        }

        return next(http);
    }

    /// <summary>The query parameters that a type binds for itself, as <see cref="Paging"/> does.</summary>
    public static IEnumerable<string> Described(Endpoint route) => route.Metadata.OfType<DescribedParameter>()
        .Where(parameter => !parameter.InHeader)
        .Select(parameter => parameter.Name);

    private static void Check(HttpRequest request, Endpoint route)
    {
        string[] known = [.. BoundByFramework(route).Except(request.RouteValues.Keys), .. Described(route)];
        var isList = route.Metadata.GetMetadata<ListRoute>() is not null;
        foreach (var name in request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase))
        {
            var key = Spelling.KeyOf(name);
            if (Array.Find(known, own => IsMisspelling(Spelling.KeyOf(own), key)) is { } meant)
            {
                var all = string.Join(", ", known);
                throw Refuse(name, $"Is not a parameter. Did you mean {meant}? There are: {all}.");
            }

            // A blank value counts as missing, as it does everywhere in the API.
            if (isList && WellKnownFilters.Contains(key) && !string.IsNullOrWhiteSpace(request.Query[name]))
            {
                var taken = known is [] ? "It takes none." : $"It takes: {string.Join(", ", known)}.";
                throw Refuse(name, $"Is not a filter of this list. {taken}");
            }
        }
    }

    private static RefusalException Refuse(string name, string problem) =>
        new(Refusal.Invalid(Errors.Clean(name), problem));

    /// <summary>The names of the parameters that ASP.NET Core takes from the path or the query.</summary>
    private static IEnumerable<string> BoundByFramework(Endpoint route) => route.Metadata
        .OfType<IParameterBindingMetadata>()
        .Where(parameter => parameter.HasTryParse || parameter.ParameterInfo.ParameterType == typeof(string))
        .Where(parameter => AttributeOf<IFromHeaderMetadata>(parameter) is null)
        .Select(parameter => AttributeOf<IFromQueryMetadata>(parameter)?.Name ?? parameter.Name);

    private static T? AttributeOf<T>(IParameterBindingMetadata parameter) where T : class =>
        parameter.ParameterInfo.GetCustomAttributes(inherit: false).OfType<T>().FirstOrDefault();

    private static bool IsMisspelling(string own, string given)
    {
        // Nearly any short name is one typo away from `q` or `to`, so short names are not checked for typos.
        var areBothLong = own.Length >= 3 && given.Length >= 3;
        return own == given || given == own + "es" || (areBothLong && Spelling.IsSlipOf(own, given));
    }
}
