using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using StandardWebhooks;

namespace Orderflow.Journal;

/// <summary>
/// Posts one signed event. A URL may hold a secret, and a response may repeat that secret. So neither the URL nor the
/// response is written to a log or a span.
/// </summary>
public sealed class WebhookSender(AddressGuard guard, TimeProvider time) : IDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);
    private const int MaxExcerptBytes = 512;

    private readonly HttpClient _http = new(guard.Handler(Timeout));

    public async Task<CompletedRequest> SendAsync(
        Subscription subscription, StoredEvent stored, CancellationToken cancellation)
    {
        var sentAt = time.GetUtcNow();
        var startTimestamp = time.GetTimestamp();
        using var span = stored.Envelope.TraceParent is { } parent
            ? Telemetry.StartSpan($"webhook {stored.Type}", ActivityKind.Client, stored.OrderId, parent)
            : null;
        span?.SetTag("orderflow.subscription", subscription.Id);
        using var request = CreateRequest(subscription, stored, sentAt);
        request.Headers.TryAddWithoutValidation("traceparent", span?.Id ?? stored.Envelope.TraceParent);

        var response = await PostAsync(request, cancellation);
        span?.SetTag("http.response.status_code", response.Status);
        if (response.Error is not null)
        {
            span?.Fail(response.Status?.ToString(CultureInfo.InvariantCulture) ?? "no_answer", reason: null);
        }

        return new(stored, sentAt, time.GetElapsedTime(startTimestamp), response);
    }

    public void Dispose() => _http.Dispose();

    private static HttpRequestMessage CreateRequest(Subscription subscription, StoredEvent stored, DateTimeOffset now)
    {
        var full = CloudEvent.Of(stored);
        var payload = subscription.Payload == Payload.Full ? full : full with { Data = ThinData(stored) };
        var body = JsonSerializer.Serialize(payload, Json.Options);
        var id = full.Id.ToString();
        var signatures = subscription.SecretsAt(now).Select(secret => new StandardWebhook(secret).Sign(id, now, body));
        return new(HttpMethod.Post, subscription.Url)
        {
            Content = new StringContent(body, Encoding.UTF8, "application/cloudevents+json"),
            Headers =
            {
                { "User-Agent", "Orderflow" },
                { "webhook-id", id },
                { "webhook-timestamp", now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture) },
                { "webhook-signature", string.Join(' ', signatures) },
            },
        };
    }

    /// <summary>A thin payload has only the order's id and a link to the full event.</summary>
    private static JsonElement ThinData(StoredEvent stored)
    {
        var data = new { stored.OrderId, Link = $"/events?after={stored.Cursor - 1}&limit=1" };
        return JsonSerializer.SerializeToElement(data, Json.Options);
    }

    private static async Task<string> ReadExcerptAsync(HttpContent content, CancellationToken cancellation)
    {
        try
        {
            var bytes = new byte[MaxExcerptBytes];
            await using var body = await content.ReadAsStreamAsync(cancellation);
            var length = await body.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, cancellation);
            return Encoding.UTF8.GetString(bytes, 0, length);
        }
        catch (Exception error) when (error is IOException or HttpRequestException or OperationCanceledException)
        {
            // The status counts even if the body never ends.
            return "";
        }
    }

    private async Task<ReceiverResponse> PostAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(Timeout);
        try
        {
            using var response =
                await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, timeout.Token);
            var status = (int)response.StatusCode;
            if (response.IsSuccessStatusCode)
            {
                return new(status, Error: null);
            }

            var excerpt = await ReadExcerptAsync(response.Content, timeout.Token);
            var retryAfter = response.Headers.RetryAfter;
            var wait = retryAfter?.Delta ?? (retryAfter?.Date - time.GetUtcNow());
            return new(status, Errors.Clean($"HTTP {status} {excerpt}").Trim(), wait);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            var reason = error is OperationCanceledException
                ? $"No answer within {Timeout.TotalSeconds} seconds."
                : Errors.Describe(error);
            return new(Status: null, reason);
        }
    }
}
