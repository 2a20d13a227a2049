using System.Net;
using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary><c>Body</c> is undefined if the answer is no JSON.</summary>
public sealed record ShopReply(HttpStatusCode Status, JsonElement Body, TimeSpan? RetryAfter)
{
    public bool Succeeded => (int)Status is >= 200 and < 300 && Body.ValueKind != JsonValueKind.Undefined;

    public ShopException Failure(string? said) => new(
        (int)Status is >= 300 and < 400 ? "The shop redirects elsewhere. Give its address exactly, with https and with or without www."
        : Body.ValueKind == JsonValueKind.Undefined ? $"The shop answered {(int)Status} with something that is not JSON. Check its address."
        : $"The shop answered {(int)Status}. {said}");
}

/// <summary>Every call to a shop goes through here, and so past the address guard.</summary>
public sealed class ShopHttp(AddressGuard guard) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(12);

    private readonly HttpClient _http = new(guard.Handler(Patience))
    {
        Timeout = Patience,
        MaxResponseContentBufferSize = 16 * 1024 * 1024,
        DefaultRequestHeaders = { { "User-Agent", "Orderflow" }, { "Accept", "application/json" } },
    };

    public async Task<ShopReply> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        try
        {
            using (request)
            {
                using var response = await _http.SendAsync(request, cancellation);
                return new(response.StatusCode, Payloads.Parse(await response.Content.ReadAsByteArrayAsync(cancellation)), response.Headers.RetryAfter?.Delta);
            }
        }
        catch (Exception error) when (error is HttpRequestException or IOException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new ShopException(error is TaskCanceledException ? "The shop did not answer in time." : $"The shop cannot be reached: {error.GetBaseException().Message}");
        }
    }

    public void Dispose() => _http.Dispose();
}
