using System.Reflection;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.Net.Http.Headers;

namespace Orderflow.Chassis;

/// <summary>An endpoint's parameter: the request's body, read strictly and checked.</summary>
public sealed record JsonBody<T>(T Value) : IBindableFromHttpContext<JsonBody<T>>, IEndpointParameterMetadataProvider where T : class
{
    static async ValueTask<JsonBody<T>?> IBindableFromHttpContext<JsonBody<T>>.BindAsync(HttpContext context, ParameterInfo parameter)
    {
        using var document = await JsonBody.ReadAsync(context.Request);
        var errors = new FieldErrors();
        var value = RequestReader.Read<T>(document.RootElement, errors);
        errors.ThrowIfAny();
        return new(value!);
    }

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        builder.Metadata.Add(new AcceptsMetadata(["application/json"], typeof(T)));
        builder.Metadata.Add(new ProducesResponseTypeMetadata(400, typeof(HttpValidationProblemDetails), ["application/problem+json"]));
    }
}

internal static class JsonBody
{
    public const int MaxBytes = 2 * 1024 * 1024;
    private const int MaxDepth = 16;

    static JsonBody() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Refusal WrongType { get; } =
        new(StatusCodes.Status415UnsupportedMediaType, "Send the body as JSON, with the header Content-Type: application/json.");

    public static async Task<JsonDocument> ReadAsync(HttpRequest request)
    {
        var tooLarge = new Refusal(StatusCodes.Status413PayloadTooLarge, "The body is larger than 2 MiB.");
        if (request.ContentLength > MaxBytes)
        {
            throw new RefusalException(tooLarge);
        }

        var body = await RawBody.BufferAsync(request.HttpContext, MaxBytes);
        if (body.Length > MaxBytes)
        {
            throw new RefusalException(tooLarge);
        }

        // An empty body counts as an object with no fields. That is a valid request if every field is optional.
        return body.IsEmpty ? JsonDocument.Parse("{}") : Parse(body.Span, DeclaredEncoding(request));
    }

    private static JsonDocument Parse(ReadOnlySpan<byte> bytes, Encoding declared)
    {
        var encoding = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Strict("utf-8"),
            [0xFF, 0xFE, 0, 0, ..] => Strict("utf-32"),
            [0xFF, 0xFE, ..] => Strict("utf-16"),
            [0xFE, 0xFF, ..] => Strict("utf-16BE"),
            _ => declared,
        };
        try
        {
            return JsonDocument.Parse(encoding.GetString(bytes).AsMemory().TrimStart('\uFEFF'), new() { MaxDepth = MaxDepth });
        }
        catch (DecoderFallbackException)
        {
            throw new RefusalException(Refusal.Invalid("body", $"Is not valid {encoding.WebName}. Send UTF-8, or name the charset in Content-Type."));
        }
        catch (JsonException error)
        {
            throw new RefusalException(Refusal.Invalid("body", $"Is not valid JSON at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}: {Fault(error)}"));
        }
    }

    /// <summary>The parser's message, less its advice to programmers and its position, which counts from zero.</summary>
    private static string Fault(JsonException error) => error.Message.Split([" LineNumber:", " Change the reader"], StringSplitOptions.None)[0];

    private static Encoding DeclaredEncoding(HttpRequest request)
    {
        if (!request.HasJsonContentType())
        {
            throw new RefusalException(WrongType);
        }

        var charset = HeaderUtilities.RemoveQuotes(MediaTypeHeaderValue.Parse(request.ContentType).Charset).Value;
        try
        {
            return Strict(string.IsNullOrEmpty(charset) || charset.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : charset);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new RefusalException(WrongType with { Detail = $"The charset {charset} is unknown. Send UTF-8." });
        }
    }

    private static Encoding Strict(string name) => Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
}
