using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.AspNetCore.Routing;

namespace Orderflow.Chassis;

/// <summary>A response body about something that people edit. Its tag is also sent as the <c>ETag</c> header.</summary>
public interface ITagged
{
    /// <summary>The tag with its quotes, as <c>If-Match</c> takes it.</summary>
    string Etag { get; }
}

/// <summary>Makes and sends the entity tags that <see cref="Preconditions"/> checks.</summary>
public static class ETags
{
    private const int HashBytes = 12;

    /// <summary>
    /// Returns a tag that changes when one of the fields does. Pass only the fields that people edit. Otherwise, the
    /// system's own progress would make their changes fail with 412.
    /// </summary>
    public static string Of<T>(T fields)
    {
        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(fields, Json.Options));
        return $"\"{Convert.ToHexStringLower(hash, 0, HashBytes)}\"";
    }

    /// <summary>Adds an <c>ETag</c> header to each response whose body is <see cref="ITagged"/>.</summary>
    public static RouteGroupBuilder WithETags(this RouteGroupBuilder routes) =>
        routes.AddEndpointFilter(async (context, next) =>
        {
            var answer = await next(context);
            if (BodyOf(answer) is ITagged tagged)
            {
                context.HttpContext.Response.SetETag(tagged.Etag);
            }

            return answer;
        });

    /// <summary>
    /// Sets the header for a response that shows only a part of what was edited, such as one refund of a payment.
    /// </summary>
    public static void SetETag(this HttpResponse response, string tag)
    {
        response.Headers.ETag = tag;

        // The tag does not cover the whole body, so a cache that trusted it would serve an old status.
        response.Headers.CacheControl = "no-store";
    }

    private static object? BodyOf(object? answer) => answer switch
    {
        INestedHttpResult nested => BodyOf(nested.Result),
        IValueHttpResult result => result.Value,
        _ => answer,
    };
}
