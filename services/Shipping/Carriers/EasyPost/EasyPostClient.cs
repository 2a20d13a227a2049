using System.Net;
using System.Text;

namespace Orderflow.Shipping;

/// <summary>
/// The three calls of EasyPost's API that a label needs. It never retries, because only the caller knows whether a
/// retry is safe.
/// </summary>
public sealed class EasyPostClient(EasyPostSettings settings) : IDisposable
{
    private readonly HttpClient _http = new(CreateHandler())
    {
        BaseAddress = new(settings.ApiBase.AbsoluteUri.TrimEnd('/') + "/"),
        Timeout = TimeSpan.FromSeconds(20),
        MaxResponseContentBufferSize = 8 * 1024 * 1024,
    };

    /// <summary>It names no service. EasyPost would then buy at once, and a retry would pay twice.</summary>
    public Task<Offer> QuoteAsync(Posting posting, string? reference, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Post, "shipments", EasyPostRequests.Shipment(posting, reference), cancellation);

    public Task<Offer> BuyAsync(string offerId, string rateId, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Post, $"{PathOf(offerId)}/buy", EasyPostRequests.Purchase(rateId), cancellation);

    public Task<Offer> GetAsync(string offerId, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Get, PathOf(offerId), json: null, cancellation);

    public async Task<Offer?> FindAsync(string idOrReference, CancellationToken cancellation)
    {
        try
        {
            return await GetAsync(idOrReference, cancellation);
        }
        catch (EasyPostException refused) when (refused.Error.Status == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    public void Dispose() => _http.Dispose();

    private static SocketsHttpHandler CreateHandler() => new()
    {
        AllowAutoRedirect = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        ActivityHeadersPropagator = null,
    };

    private static string PathOf(string offerId) => $"shipments/{Uri.EscapeDataString(offerId)}";

    private async Task<Offer> SendAsync(HttpMethod method, string path, string? json, CancellationToken cancellation)
    {
        var apiKey = settings.ApiKey ?? throw new IOException("A label waits for Shipping__EasyPost__ApiKey.");
        using var request = new HttpRequestMessage(method, path);
        request.Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json");
        request.Headers.Authorization = new("Bearer", apiKey);
        request.Headers.UserAgent.Add(new("Orderflow", null));

        using var response = await _http.SendAsync(request, cancellation);
        var body = EasyPostResponses.Parse(await response.Content.ReadAsByteArrayAsync(cancellation));
        if (!response.IsSuccessStatusCode)
        {
            throw new EasyPostException(EasyPostError.Read(response.StatusCode, body));
        }

        return EasyPostResponses.ReadOffer(body);
    }
}
