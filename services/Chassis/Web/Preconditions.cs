using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace Orderflow.Chassis;

/// <summary>
/// An endpoint's parameter: the request's optional <c>If-Match</c> and <c>If-None-Match</c> (RFC 9110).
/// </summary>
public sealed class Preconditions : IBindableFromHttpContext<Preconditions>, IEndpointParameterMetadataProvider
{
    internal static readonly DescribedParameter IfMatch = new(
        HeaderNames.IfMatch,
        "The `etag` that you read, with its quotes. "
        + "The answer is 412 if the fields that people edit have changed since.",
        InHeader: true);

    private static readonly DescribedParameter IfNoneMatch = new(
        HeaderNames.IfNoneMatch,
        "With `*`, a PUT only creates. The answer is 412 if the thing exists already.",
        InHeader: true);

    private readonly IList<EntityTagHeaderValue>? _ifMatch;
    private readonly IList<EntityTagHeaderValue>? _ifNoneMatch;

    private Preconditions(IHeaderDictionary headers)
    {
        _ifMatch = ReadTags(headers, HeaderNames.IfMatch);
        _ifNoneMatch = ReadTags(headers, HeaderNames.IfNoneMatch);
    }

    /// <summary>
    /// Returns the 412 for a condition that fails, or null. Call it inside the decision, where the row is locked,
    /// and inside <see cref="Idempotency"/>'s <c>Once</c>, so that a repeated request gets its first answer.
    /// </summary>
    /// <param name="currentTag">The row's tag, or null if there is no row.</param>
    /// <param name="subject">How a sentence names the row: "The order".</param>
    public Refusal? Check(string? currentTag, string subject)
    {
        if (_ifMatch is not null && !Matches(_ifMatch, currentTag))
        {
            return Failed(currentTag is null
                ? $"{subject} does not exist, so nothing was done."
                : $"{subject} has changed since you last saw it, so nothing was done. Check it, and then try again.");
        }

        if (_ifNoneMatch is not null && Matches(_ifNoneMatch, currentTag))
        {
            return Failed($"{subject} already exists. Nothing was changed.");
        }

        return null;
    }

    static ValueTask<Preconditions?> IBindableFromHttpContext<Preconditions>.BindAsync(
        HttpContext context, ParameterInfo parameter) => new(new Preconditions(context.Request.Headers));

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        builder.Metadata.Add(IfMatch);
        if (builder.Metadata.OfType<IHttpMethodMetadata>().Any(route => route.HttpMethods.Contains(HttpMethods.Put)))
        {
            builder.Metadata.Add(IfNoneMatch);
        }
    }

    private static Refusal Failed(string detail) => new(StatusCodes.Status412PreconditionFailed, detail);

    // A proxy that compresses an answer marks its tag as weak. The tag still names the same fields, so it counts.
    private static bool Matches(IList<EntityTagHeaderValue> given, string? currentTag) =>
        currentTag is not null && given.Any(tag => IsAny(tag) || tag.Tag == currentTag);

    private static bool IsAny(EntityTagHeaderValue tag) => tag.Tag == EntityTagHeaderValue.Any.Tag;

    // A header that cannot be read is refused, because ignoring it would make the change without its check.
    private static IList<EntityTagHeaderValue>? ReadTags(IHeaderDictionary headers, string name)
    {
        if (!headers.TryGetValue(name, out var values))
        {
            return null;
        }

        if (EntityTagHeaderValue.TryParseStrictList(values, out var tags) && (tags.Count == 1 || !tags.Any(IsAny)))
        {
            return tags;
        }

        throw new RefusalException(Refusal.Invalid(
            name, "Must be * alone, or tags in double quotes with commas between, such as \"5d41402abc4b\"."));
    }
}
