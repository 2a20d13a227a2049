using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>
/// WooCommerce's REST API. It has no rate limit of its own, but its host is often small and may have one. So at most
/// four calls run at a time.
/// </summary>
public sealed class WooCommerceApi(string url, Credentials credentials, ShopHttp http, TimeProvider time) : IDisposable
{
    public const int PageSize = 100;

    private const int MaxAttempts = 3;
    private const int MaxWaitSeconds = 60;

    private readonly SemaphoreSlim _concurrency = new(4);
    private DateTimeOffset _pausedUntil;

    /// <summary>Returns an undefined element if the order or product does not exist.</summary>
    public async Task<JsonElement> SendAsync(
        HttpMethod method,
        string path,
        object? body,
        CancellationToken cancellation,
        params (string Name, string Value)[] query)
    {
        await _concurrency.WaitAsync(cancellation);
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                var pause = _pausedUntil - time.GetUtcNow();
                await Task.Delay(pause > TimeSpan.Zero ? pause : TimeSpan.Zero, time, cancellation);

                var request = CreateRequest(method, $"{url}/wp-json/wc/v3/{path}", body, query);
                var reply = await http.SendAsync(request, cancellation);
                if (reply.Status != HttpStatusCode.TooManyRequests || attempt == MaxAttempts)
                {
                    return BodyOf(reply);
                }

                var waitSeconds = Math.Min(MaxWaitSeconds, reply.RetryAfter?.TotalSeconds ?? attempt);
                _pausedUntil = time.GetUtcNow().AddSeconds(waitSeconds);
            }
        }
        finally
        {
            _concurrency.Release();
        }
    }

    public Task<JsonElement> GetAsync(
        string path, CancellationToken cancellation, params (string Name, string Value)[] query) =>
        SendAsync(HttpMethod.Get, path, body: null, cancellation, query);

    /// <summary>Reads every page of a list.</summary>
    public async Task<List<JsonElement>> ListAsync(
        string path, CancellationToken cancellation, params (string Name, string Value)[] query)
    {
        List<JsonElement> items = [];
        HashSet<string?> seenIds = [];
        for (var number = 1; ; number++)
        {
            (string, string)[] pageQuery = [.. query, ("per_page", $"{PageSize}"), ("page", $"{number}")];
            var page = (await GetAsync(path, cancellation, pageQuery)).List();
            var newItems = page.FindAll(item => seenIds.Add(item.Text("id")));
            items.AddRange(newItems);

            // A page with nothing new ends the list too. A host that drops the query would repeat page 1 for ever.
            if (page.Count < PageSize || newItems is [])
            {
                return items;
            }
        }
    }

    public void Dispose() => _concurrency.Dispose();

    private static JsonElement BodyOf(ShopReply reply)
    {
        if (reply.Succeeded)
        {
            return reply.Body;
        }

        var isUnknownId = reply.Body.Text("code")?.EndsWith("invalid_id", StringComparison.Ordinal) == true;
        return isUnknownId ? default : throw reply.ToException(reply.Body.Text("message", atMost: 500));
    }

    private static string QueryString(IEnumerable<(string Name, string Value)> query)
    {
        var pairs = query
            .OrderBy(pair => pair.Name, StringComparer.Ordinal)
            .Select(pair => $"{Uri.EscapeDataString(pair.Name)}={Uri.EscapeDataString(pair.Value)}");
        return string.Join('&', pairs);
    }

    /// <summary>WooCommerce accepts the secret only over HTTPS. Over HTTP it needs an OAuth 1.0a signature.</summary>
    private HttpRequestMessage CreateRequest(
        HttpMethod method, string address, object? body, (string Name, string Value)[] query)
    {
        var isHttps = address.StartsWith("https:", StringComparison.Ordinal);
        if (!isHttps)
        {
            query = WithOAuthSignature(method, address, query);
        }

        var request = new HttpRequestMessage(method, query is [] ? address : $"{address}?{QueryString(query)}");
        if (isHttps)
        {
            var login = Encoding.UTF8.GetBytes($"{credentials.Id}:{credentials.Secret}");
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(login));
        }

        // StringContent has a Content-Length. PHP behind FastCGI may lose a body that is sent in chunks.
        if (body is not null)
        {
            request.Content = new StringContent(JsonSerializer.Serialize(body), Encoding.UTF8, "application/json");
        }

        return request;
    }

    private (string Name, string Value)[] WithOAuthSignature(
        HttpMethod method, string address, (string Name, string Value)[] query)
    {
        (string Name, string Value)[] unsigned =
        [
            .. query,
            ("oauth_consumer_key", credentials.Id!),
            ("oauth_nonce", Guid.NewGuid().ToString("N")),
            ("oauth_signature_method", "HMAC-SHA256"),
            ("oauth_timestamp", $"{time.GetUtcNow().ToUnixTimeSeconds()}"),
        ];
        var text = $"{method}&{Uri.EscapeDataString(address)}&{Uri.EscapeDataString(QueryString(unsigned))}";
        var key = Encoding.UTF8.GetBytes($"{credentials.Secret}&");
        var signature = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text));
        return [.. unsigned, ("oauth_signature", Convert.ToBase64String(signature))];
    }
}
