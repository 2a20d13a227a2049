using System.Diagnostics;
using System.Text.Json;

namespace Orderflow.Gateway.Console;

/// <summary>
/// The public API, called with one key. A request goes straight to the service that the gateway would forward it to.
/// </summary>
public sealed class Api(ApiRouting routing, Func<string> useKey)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan WriteTimeout = TimeSpan.FromMinutes(2);

    /// <summary>A path with those parameters that have a value, escaped.</summary>
    public static string Url(string path, params (string Name, string? Value)[] query) =>
        path + QueryString.Create(query
            .Where(pair => !string.IsNullOrWhiteSpace(pair.Value))
            .Select(pair => KeyValuePair.Create(pair.Name, pair.Value?.Trim())));

    public static T Read<T>(string json) => JsonSerializer.Deserialize<T>(json, Json.Options)!;

    public Task<string> GetAsync(string path, CancellationToken cancellation) =>
        SendAsync(new(HttpMethod.Get, path), cancellation);

    public async Task<T> GetAsync<T>(string path, CancellationToken cancellation = default) =>
        Read<T>(await GetAsync(path, cancellation));

    /// <summary>For a POST that changes nothing, such as a dry run. A change is a <see cref="Command"/>.</summary>
    public async Task<T> QueryAsync<T>(string path, object? body = null) =>
        Read<T>(await SendAsync(new(HttpMethod.Post, path, body)));

    /// <summary>The services that <c>/health</c> would name.</summary>
    public Task<string[]> NotReadyAsync() => routing.NotReadyAsync();

    /// <summary>Returns once the headers are there, for a stream.</summary>
    public Task<HttpResponseMessage> OpenAsync(ApiRequest request, CancellationToken cancellation) =>
        routing.OwnerOf(request.Path).Invoker.SendAsync(ToMessage(request), cancellation);

    /// <summary>Returns the body of a successful answer.</summary>
    /// <exception cref="ApiException">The request was refused, or got no answer.</exception>
    public async Task<string> SendAsync(ApiRequest request, CancellationToken cancellation = default)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(request.Method == HttpMethod.Get ? ReadTimeout : WriteTimeout);
        try
        {
            using var response = await OpenAsync(request, timeout.Token);
            var body = await response.Content.ReadAsStringAsync(timeout.Token);
            return response.IsSuccessStatusCode ? body : throw ApiException.From(response, body);
        }
        catch (Exception error) when (IsOutage(error) && !cancellation.IsCancellationRequested)
        {
            var service = Words.Title(routing.OwnerOf(request.Path).Name);
            throw new ApiException(StatusCodes.Status503ServiceUnavailable, $"{service} is not answering.");
        }
    }

    private static bool IsOutage(Exception error) =>
        error is HttpRequestException or IOException or OperationCanceledException;

    private HttpRequestMessage ToMessage(ApiRequest request)
    {
        var message = new HttpRequestMessage(request.Method, routing.Origin + request.Path)
        {
            Content = request.Body switch
            {
                null => null,
                byte[] file => new ByteArrayContent(file) { Headers = { ContentType = new("text/csv") } },
                var body => JsonContent.Create(body, options: Json.Options),
            },
        };

        // A read is marked as not sampled, so that an open tab makes no traces even with Traces__Reads=true.
        var unsampledTrace = $"00-{ActivityTraceId.CreateRandom()}-{ActivitySpanId.CreateRandom()}-00";
        (string Name, string? Value)[] headers =
        [
            ("Authorization", useKey() is { Length: > 0 } key ? $"Bearer {key}" : null),
            ("Idempotency-Key", request.IdempotencyKey),
            ("If-Match", request.IfMatch),
            ("If-None-Match", request.IfNoneMatch),
            ("traceparent", request.Method == HttpMethod.Get ? unsampledTrace : null),
        ];
        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            message.Headers.Add(name, value);
        }

        return message;
    }
}
