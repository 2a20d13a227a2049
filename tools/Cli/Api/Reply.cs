using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Orderflow.Cli.Api;

/// <summary>An HTTP answer of any status, read to its end.</summary>
public sealed record Reply(string Request, HttpStatusCode Status, string Body, string? ContentType, Uri? Location)
{
    public bool Succeeded => (int)Status is >= 200 and < 300;

    public JsonNode Json() => Parse<JsonNode>();

    /// <summary>The body of a successful answer.</summary>
    public T Read<T>() => EnsureSuccess().Parse<T>();

    public Reply EnsureSuccess() => Succeeded ? this : throw new ApiException(Status switch
    {
        HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden => $"{this} Set Access__Keys__Admin to an admin key.",
        _ => ToString(),
    })
    { Status = Status };

    public override string ToString() => $"{Request} answered {(int)Status}: {(Body.Length > 600 ? Body[..600] + "…" : Body)}";

    internal T Parse<T>()
    {
        try
        {
            return JsonSerializer.Deserialize<T>(Body, JsonSerializerOptions.Web) ?? throw new JsonException("The body is null.");
        }
        catch (JsonException error)
        {
            throw new ApiException($"{this} That is not an answer of Orderflow's. {error.Message}", error);
        }
    }
}

/// <summary>The API could not be reached, or refused a request that had to succeed.</summary>
public sealed class ApiException(string message, Exception? cause = null) : Exception(message, cause)
{
    public HttpStatusCode? Status { get; init; }
}
