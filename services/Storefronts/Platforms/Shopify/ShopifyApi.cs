using System.Net;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>Shopify's GraphQL endpoint, with its token and its rate limit. Calls take turns, so that each knows what the last has left of the limit.</summary>
public sealed class ShopifyApi(string url, Credentials credentials, ShopHttp http) : IDisposable
{
    private const int MaxAttempts = 6;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<string, decimal> _costs = [];
    private (string Value, DateTimeOffset Until)? _token;
    private (decimal Points, decimal PerSecond, DateTimeOffset At)? _bucket;

    /// <summary>Returns the answer's <c>data</c>.</summary>
    public async Task<JsonElement> AskAsync(string query, object variables, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                await Task.Delay(WaitFor(query), cancellation);
                var reply = await SendAsync(query, variables, cancellation);
                var errors = reply.Body.List("errors");
                var isThrottled = reply.Status == HttpStatusCode.TooManyRequests || errors.Exists(error => error.Text("extensions.code") == "THROTTLED");
                var hasExpired = reply.Status == HttpStatusCode.Unauthorized && credentials.Id is not null && attempt == 1;
                if (attempt == MaxAttempts || !(isThrottled || hasExpired))
                {
                    // An answer of 200 can hold errors, and beside them data with holes, such as an order with no address.
                    return reply.Succeeded && errors is [] ? reply.Body.At("data") : throw reply.Failure(reply.Body.Text("errors", 500) ?? errors.FirstOrDefault().Text("message", 500));
                }

                _token = hasExpired ? null : _token;
                await Task.Delay(hasExpired || WaitFor(query) > TimeSpan.Zero ? TimeSpan.Zero : TimeSpan.FromSeconds(1), cancellation);
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>The nodes of every page of the connection at <paramref name="path"/>, and the last page's <c>data</c>.</summary>
    public async Task<(List<JsonElement> Nodes, JsonElement Data)> ListAsync(string query, string path, Func<string?, object> variables, CancellationToken cancellation)
    {
        List<JsonElement> nodes = [];
        HashSet<string> cursors = [];
        for (string? after = null; ;)
        {
            var data = await AskAsync(query, variables(after), cancellation);
            nodes.AddRange(data.List($"{path}.nodes"));
            if (data.Flag($"{path}.pageInfo.hasNextPage") != true)
            {
                return (nodes, data);
            }

            after = data.Text($"{path}.pageInfo.endCursor", int.MaxValue) is { } next && cursors.Add(next) ? next : throw new ShopException("The shop gave the same page twice.");
        }
    }

    public void Dispose() => _turn.Dispose();

    private TimeSpan WaitFor(string query) => _bucket is var (points, perSecond, at) && perSecond > 0
        ? TimeSpan.FromSeconds(Math.Clamp((double)((_costs.GetValueOrDefault(query, 500) - points) / perSecond) - (Clock.Now - at).TotalSeconds, 0, 10))
        : TimeSpan.Zero;

    private async Task<ShopReply> SendAsync(string query, object variables, CancellationToken cancellation)
    {
        var reply = await http.SendAsync(
            new(HttpMethod.Post, $"{url}/admin/api/{ShopifyQueries.Version}/graphql.json")
            {
                Headers = { { "X-Shopify-Access-Token", await TokenAsync(cancellation) } },
                Content = JsonContent.Create(new { query, variables }, options: JsonSerializerOptions.Web),
            },
            cancellation);
        var cost = reply.Body.At("extensions.cost");
        if ((cost.Number("requestedQueryCost"), cost.Number("throttleStatus.currentlyAvailable"), cost.Number("throttleStatus.restoreRate")) is ({ } asked, { } points, { } perSecond))
        {
            (_costs[query], _bucket) = (asked, (points, perSecond, Clock.Now));
        }

        return reply;
    }

    private async Task<string> TokenAsync(CancellationToken cancellation)
    {
        if (credentials.Id is null || _token?.Until > Clock.Now)
        {
            return _token?.Value ?? credentials.Secret;
        }

        var reply = await http.SendAsync(
            new(HttpMethod.Post, $"{url}/admin/oauth/access_token")
            {
                Content = new FormUrlEncodedContent([new("grant_type", "client_credentials"), new("client_id", credentials.Id), new("client_secret", credentials.Secret)]),
            },
            cancellation);
        var token = reply.Succeeded ? reply.Body.Text("access_token", int.MaxValue) : null;
        _token = (
            token ?? throw new ShopException($"The shop gave no token for the client id and secret ({(int)reply.Status}). {reply.Body.Text("error_description") ?? reply.Body.Text("error")}"),
            Clock.Now.AddSeconds((double)Math.Min(reply.Body.Number("expires_in") ?? 3600, 86_400) * 0.9));
        return token;
    }
}
