using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Orderflow.Cli.Api;

/// <summary>An HTTP response of any status, with its whole body.</summary>
public sealed record Reply(string Request, HttpStatusCode Status, string Body, string? ContentType, Uri? Location)
{
    private const int MaxQuotedLength = 600;

    public bool Succeeded => (int)Status is >= 200 and < 300;

    public JsonNode Json() => Parse<JsonNode>();

    /// <summary>Deserialises the body. Throws if the request was refused.</summary>
    public T Read<T>() => EnsureSuccess().Parse<T>();

    public Reply EnsureSuccess()
    {
        if (Succeeded)
        {
            return this;
        }

        var needsKey = Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
        var message = needsKey ? $"{this} Set Access__Keys__Admin to an admin key." : ToString();
        throw new ApiException(message) { Status = Status };
    }

    public override string ToString()
    {
        var quoted = Body.Length > MaxQuotedLength ? Body[..MaxQuotedLength] + "…" : Body;
        return $"{Request} answered {(int)Status}: {quoted}";
    }

    internal T Parse<T>()
    {
        try
        {
            return JsonSerializer.Deserialize<T>(Body, JsonSerializerOptions.Web)
                ?? throw new JsonException("The body is null.");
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
