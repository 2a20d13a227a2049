using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>WooCommerce's REST API. It has no rate limit of its own, but its host is small and may have one.</summary>
public sealed class WooCommerceApi(string url, Credentials credentials, ShopHttp http) : IDisposable
{
    public const int PageSize = 100;

    private const int MaxAttempts = 3;

    private readonly SemaphoreSlim _room = new(4);
    private DateTimeOffset _quietUntil;

    /// <summary>Undefined if the order or product does not exist.</summary>
    public async Task<JsonElement> AskAsync(HttpMethod method, string path, object? body, CancellationToken cancellation, params (string Name, string Value)[] query)
    {
        await _room.WaitAsync(cancellation);
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                await Task.Delay(TimeSpan.FromTicks(Math.Max(0, (_quietUntil - Clock.Now).Ticks)), cancellation);
                var reply = await http.SendAsync(Request(method, $"{url}/wp-json/wc/v3/{path}", body, query), cancellation);
                if (reply.Status != HttpStatusCode.TooManyRequests || attempt == MaxAttempts)
                {
                    return reply.Succeeded ? reply.Body
                        : reply.Body.Text("code")?.EndsWith("invalid_id", StringComparison.Ordinal) == true ? default
                        : throw reply.Failure(reply.Body.Text("message", 500));
                }

                _quietUntil = Clock.Now.AddSeconds(Math.Min(60, reply.RetryAfter?.TotalSeconds ?? attempt));
            }
        }
        finally
        {
            _room.Release();
        }
    }

    public async Task<List<JsonElement>> ListAsync(string path, CancellationToken cancellation, params (string Name, string Value)[] query)
    {
        List<JsonElement> items = [];
        HashSet<string?> ids = [];
        for (var page = 1; ; page++)
        {
            // A host that drops the query would give the first page for ever.
            var some = (await AskAsync(HttpMethod.Get, path, null, cancellation, [.. query, ("per_page", $"{PageSize}"), ("page", $"{page}")])).List();
            var fresh = some.FindAll(item => ids.Add(item.Text("id")));
            items.AddRange(fresh);
            if (some.Count < PageSize || fresh is [])
            {
                return items;
            }
        }
    }

    public void Dispose() => _room.Dispose();

    private static string Join(IEnumerable<(string Name, string Value)> query) =>
        string.Join('&', query.OrderBy(pair => pair.Name, StringComparer.Ordinal).Select(pair => $"{Uri.EscapeDataString(pair.Name)}={Uri.EscapeDataString(pair.Value)}"));

    /// <summary>It takes the secret itself only over HTTPS, and otherwise a signature by OAuth 1.0a.</summary>
    private HttpRequestMessage Request(HttpMethod method, string address, object? body, (string Name, string Value)[] query)
    {
        var isSecure = address.StartsWith("https:", StringComparison.Ordinal);
        if (!isSecure)
        {
            query =
            [
                .. query, ("oauth_consumer_key", credentials.Id!), ("oauth_nonce", Guid.NewGuid().ToString("N")), ("oauth_signature_method", "HMAC-SHA256"),
                ("oauth_timestamp", $"{Clock.Now.ToUnixTimeSeconds()}"),
            ];
            var signed = $"{method}&{Uri.EscapeDataString(address)}&{Uri.EscapeDataString(Join(query))}";
            query = [.. query, ("oauth_signature", Convert.ToBase64String(HMACSHA256.HashData(Encoding.UTF8.GetBytes($"{credentials.Secret}&"), Encoding.UTF8.GetBytes(signed))))];
        }

        return new(method, query is [] ? address : $"{address}?{Join(query)}")
        {
            Headers = { Authorization = isSecure ? new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{credentials.Id}:{credentials.Secret}"))) : null },
            // With a length, since PHP behind FastCGI may get no body that is sent in chunks.
            Content = body is null ? null : new StringContent(JsonSerializer.Serialize(body), Encoding.UTF8, "application/json"),
        };
    }
}
