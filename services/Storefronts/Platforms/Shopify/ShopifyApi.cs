using System.Net;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>
/// Shopify's GraphQL endpoint, with its token and its rate limit. Only one call runs at a time, so each call knows how
/// much of the limit the previous one has left.
/// </summary>
public sealed class ShopifyApi(string url, Credentials credentials, ShopHttp http, TimeProvider time) : IDisposable
{
    private const int MaxAttempts = 6;
    private const int MaxWaitSeconds = 10;

    // This is assumed for a query until Shopify has said how many points it costs.
    private const int DefaultCost = 500;

    private readonly SemaphoreSlim _lock = new(1);
    private readonly Dictionary<string, decimal> _costOfQuery = [];
    private AccessToken? _token;
    private RateLimit? _rateLimit;

    /// <summary>Runs a query or a mutation, and returns the response's <c>data</c>.</summary>
    public async Task<JsonElement> QueryAsync(string query, object variables, CancellationToken cancellation)
    {
        await _lock.WaitAsync(cancellation);
        try
        {
            return DataOf(await SendWithRetriesAsync(query, variables, cancellation));
        }
        finally
        {
            _lock.Release();
        }
    }

    /// <summary>
    /// Reads every page of the connection at <paramref name="path"/>. Returns all its nodes, and the last page's
    /// <c>data</c>.
    /// </summary>
    /// <param name="variables">Makes a page's variables from its cursor.</param>
    public async Task<(List<JsonElement> Nodes, JsonElement Data)> ListAsync(
        string query, string path, Func<string?, object> variables, CancellationToken cancellation)
    {
        List<JsonElement> nodes = [];
        HashSet<string> seenCursors = [];
        string? cursor = null;
        while (true)
        {
            var data = await QueryAsync(query, variables(cursor), cancellation);
            nodes.AddRange(data.List($"{path}.nodes"));
            if (data.Flag($"{path}.pageInfo.hasNextPage") != true)
            {
                return (nodes, data);
            }

            cursor = data.Text($"{path}.pageInfo.endCursor", atMost: int.MaxValue);
            if (cursor is null || !seenCursors.Add(cursor))
            {
                throw new ShopException("The shop gave the same page twice.");
            }
        }
    }

    public void Dispose() => _lock.Dispose();

    private static JsonElement DataOf(ShopReply reply)
    {
        // A 200 response can have errors beside incomplete data, such as an order with no address.
        var errors = reply.Body.List("errors");
        if (!reply.Succeeded || errors is not [])
        {
            var message = reply.Body.Text("errors", atMost: 500)
                ?? errors.FirstOrDefault().Text("message", atMost: 500);
            throw reply.ToException(message);
        }

        return reply.Body.At("data");
    }

    private static bool IsThrottled(ShopReply reply) =>
        reply.Status == HttpStatusCode.TooManyRequests
        || reply.Body.List("errors").Exists(error => error.Text("extensions.code") == "THROTTLED");

    private async Task<ShopReply> SendWithRetriesAsync(string query, object variables, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            await Task.Delay(TimeUntilAllowed(query), time, cancellation);
            var reply = await SendAsync(query, variables, cancellation);
            var hasTokenExpired =
                reply.Status == HttpStatusCode.Unauthorized && credentials.Id is not null && attempt == 1;
            var shouldRetry = IsThrottled(reply) || hasTokenExpired;
            if (!shouldRetry || attempt == MaxAttempts)
            {
                return reply;
            }

            if (hasTokenExpired)
            {
                _token = null;
            }
            else if (TimeUntilAllowed(query) <= TimeSpan.Zero)
            {
                // The call was throttled, and the known rate limit does not say how long to wait.
                await Task.Delay(TimeSpan.FromSeconds(1), time, cancellation);
            }
        }
    }

    /// <summary>How long it takes until the rate limit has enough points for this query.</summary>
    private TimeSpan TimeUntilAllowed(string query)
    {
        if (_rateLimit is not { PointsPerSecond: > 0 } limit)
        {
            return TimeSpan.Zero;
        }

        var missingPoints = _costOfQuery.GetValueOrDefault(query, DefaultCost) - limit.Points;
        var secondsToRefill = (double)(missingPoints / limit.PointsPerSecond);
        var secondsPassed = (time.GetUtcNow() - limit.SeenAt).TotalSeconds;
        return TimeSpan.FromSeconds(Math.Clamp(secondsToRefill - secondsPassed, 0, MaxWaitSeconds));
    }

    private async Task<ShopReply> SendAsync(string query, object variables, CancellationToken cancellation)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, $"{url}/admin/api/{ShopifyQueries.Version}/graphql.json")
        {
            Headers = { { "X-Shopify-Access-Token", await GetTokenAsync(cancellation) } },
            Content = JsonContent.Create(new { query, variables }, options: JsonSerializerOptions.Web),
        };
        var reply = await http.SendAsync(request, cancellation);
        RememberRateLimit(query, reply.Body.At("extensions.cost"));
        return reply;
    }

    private void RememberRateLimit(string query, JsonElement costInfo)
    {
        var cost = costInfo.Number("requestedQueryCost");
        var points = costInfo.Number("throttleStatus.currentlyAvailable");
        var pointsPerSecond = costInfo.Number("throttleStatus.restoreRate");
        if (cost is not null && points is not null && pointsPerSecond is not null)
        {
            _costOfQuery[query] = cost.Value;
            _rateLimit = new(points.Value, pointsPerSecond.Value, time.GetUtcNow());
        }
    }

    private async Task<string> GetTokenAsync(CancellationToken cancellation)
    {
        // Credentials with no id are a permanent access token.
        if (credentials.Id is null)
        {
            return credentials.Secret;
        }

        if (_token is null || _token.RenewAt <= time.GetUtcNow())
        {
            _token = await RequestTokenAsync(credentials.Id, cancellation);
        }

        return _token.Value;
    }

    private async Task<AccessToken> RequestTokenAsync(string clientId, CancellationToken cancellation)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, $"{url}/admin/oauth/access_token")
        {
            Content = new FormUrlEncodedContent(
            [
                new("grant_type", "client_credentials"),
                new("client_id", clientId),
                new("client_secret", credentials.Secret),
            ]),
        };
        var reply = await http.SendAsync(request, cancellation);
        if (!reply.Succeeded || reply.Body.Text("access_token", atMost: int.MaxValue) is not { } token)
        {
            var reason = reply.Body.Text("error_description") ?? reply.Body.Text("error");
            throw new ShopException(
                $"The shop gave no token for the client id and secret ({(int)reply.Status}). {reason}");
        }

        var lifetimeSeconds = (double)Math.Min(reply.Body.Number("expires_in") ?? 3600, 86_400);
        return new(token, RenewAt: time.GetUtcNow().AddSeconds(lifetimeSeconds * 0.9));
    }

    private sealed record AccessToken(string Value, DateTimeOffset RenewAt);

    private sealed record RateLimit(decimal Points, decimal PointsPerSecond, DateTimeOffset SeenAt);
}
