using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Cli.Api;

/// <summary>
/// A client of the public API. A method that returns a <see cref="Reply"/> accepts any status. The others throw if the
/// request is refused.
/// </summary>
public sealed class OrderflowClient : IDisposable
{
    public static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    // The gateway accepts at most 4,096 connections. A pool with no limit opens more connections than it has requests.
    private const int MaxConnections = 4000;

    private readonly HttpClient _http;

    public OrderflowClient(Uri address, string? key = null)
    {
        Address = new Uri(address.AbsoluteUri.TrimEnd('/') + "/");
        var handler = new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            MaxConnectionsPerServer = MaxConnections,
        };
        _http = new HttpClient(handler) { BaseAddress = Address, Timeout = TimeSpan.FromSeconds(60) };
        _http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
    }

    public Uri Address { get; }

    public static string StockPath(string sku)
    {
        // In a path, these SKUs would mean another route.
        var needsQuery = sku is "." or ".." || sku.Equals("export", StringComparison.OrdinalIgnoreCase);
        return needsQuery ? $"stock?sku={sku}" : $"stock/{Uri.EscapeDataString(sku)}";
    }

    public async Task RequireHealthyAsync() => (await GetAsync("health")).EnsureSuccess();

    public async Task<Order> PlaceAsync(NewOrder order, string? idempotencyKey = null) =>
        (await PostAsync("orders", order, idempotencyKey)).Read<Order>();

    public async Task<Order> OrderAsync(Guid id) => (await GetAsync($"orders/{id}")).Read<Order>();

    public async Task<StockLevel> StockAsync(string sku) => (await GetAsync(StockPath(sku))).Read<StockLevel>();

    public async Task PutStockAsync(string sku, long onHand, string? description = null) =>
        (await PutAsync(StockPath(sku), new { onHand, description })).EnsureSuccess();

    public async Task AdjustStockAsync(string sku, long delta, string reason) =>
        (await PostAsync($"stock/adjustments?sku={Uri.EscapeDataString(sku)}", new { delta, reason })).EnsureSuccess();

    public Task<IReadOnlyList<Movement>> MovementsAsync(string sku) =>
        ListAsync<Movement>($"stock/movements?sku={Uri.EscapeDataString(sku)}");

    public Task<Reservation?> ReservationAsync(Guid orderId) => FindAsync<Reservation>($"reservations/{orderId}");

    public Task<Payment?> PaymentAsync(Guid orderId) => FindAsync<Payment>($"payments/{orderId}");

    public Task<Shipment?> ShipmentAsync(Guid orderId) => FindAsync<Shipment>($"shipments/{orderId}");

    public Task<IReadOnlyList<Charge>> ChargesAsync(Guid orderId) =>
        ListAsync<Charge>($"sandbox/charges?orderId={orderId}");

    public Task<IReadOnlyList<Notification>> NotificationsAsync(Guid orderId) =>
        ListAsync<Notification>($"notifications?orderId={orderId}");

    /// <summary>Treats 404 as an empty list. An older Orderflow may lack the route, or a SKU may be unknown.</summary>
    public async Task<IReadOnlyList<T>> ListIfFoundAsync<T>(string route)
    {
        try
        {
            return await ListAsync<T>(route);
        }
        catch (ApiException error) when (error.Status == HttpStatusCode.NotFound)
        {
            return [];
        }
    }

    /// <summary>Reads every page of a list route.</summary>
    public async Task<IReadOnlyList<T>> ListAsync<T>(string route, int pageSize = 500)
    {
        var separator = route.Contains('?') ? '&' : '?';
        var firstPath = $"{route}{separator}limit={pageSize}";
        List<T> items = [];
        HashSet<string> seenCursors = [];
        var path = firstPath;
        while (true)
        {
            var page = (await GetAsync(path)).Read<Page<T>>();
            items.AddRange(page.Items);
            if (page.Next is null)
            {
                return items;
            }

            if (!seenCursors.Add(page.Next))
            {
                throw new ApiException($"GET /{route} gave the cursor {page.Next} twice.");
            }

            path = $"{firstPath}&after={Uri.EscapeDataString(page.Next)}";
        }
    }

    public Task<Reply> GetAsync(string path) => SendAsync(HttpMethod.Get, path, null, null);

    public Task<Reply> PutAsync(string path, object body) => SendAsync(HttpMethod.Put, path, body, null);

    public Task<Reply> PatchAsync(string path, object body) => SendAsync(HttpMethod.Patch, path, body, null);

    public Task<Reply> DeleteAsync(string path) => SendAsync(HttpMethod.Delete, path, null, null);

    /// <summary>A string or a byte array is sent as it is. Any other body is serialised as JSON.</summary>
    public Task<Reply> PostAsync(string path, object? body = null, string? idempotencyKey = null) =>
        SendAsync(HttpMethod.Post, path, body, idempotencyKey);

    public void Dispose() => _http.Dispose();

    private static HttpContent? ContentOf(object? body) => body switch
    {
        null => null,
        byte[] file => new ByteArrayContent(file),
        string json => new StringContent(json, Encoding.UTF8, "application/json"),
        _ => ContentOf(JsonSerializer.Serialize(body, Json)),
    };

    private async Task<T?> FindAsync<T>(string path) where T : class
    {
        var reply = await GetAsync(path);
        return reply.Status == HttpStatusCode.NotFound ? null : reply.Read<T>();
    }

    private async Task<Reply> SendAsync(HttpMethod method, string path, object? body, string? idempotencyKey)
    {
        using var request = new HttpRequestMessage(method, path) { Content = ContentOf(body) };
        if (idempotencyKey is not null)
        {
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        }

        try
        {
            using var response = await _http.SendAsync(request);
            var text = await response.Content.ReadAsStringAsync();
            var contentType = response.Content.Headers.ContentType?.MediaType;
            return new($"{method} /{path}", response.StatusCode, text, contentType, response.Headers.Location);
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            throw new ApiException(
                $"Orderflow does not answer at {Address} ({error.Message}). `orderflow up` or `make up` starts it.",
                error);
        }
    }
}
