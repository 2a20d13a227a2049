using System.Diagnostics;
using Microsoft.Identity.Client;

namespace Orderflow.Notifications;

/// <summary>
/// The HTTP client of MSAL, Microsoft's login library. It allows requests only to the authority. It also removes MSAL's
/// telemetry headers, which no MSAL setting turns off.
/// </summary>
internal sealed class AuthorityClient(Uri authority, string? caFile) : IMsalHttpClientFactory, IDisposable
{
    private readonly HttpClient _client = new(new Filter(authority)
    {
        InnerHandler = new SocketsHttpHandler
        {
            // A redirect would send the client secret to another address.
            AllowAutoRedirect = false,
            ActivityHeadersPropagator = DistributedContextPropagator.CreateNoOutputPropagator(),
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            SslOptions = { RemoteCertificateValidationCallback = Certificates.Trusting(caFile) },
        },
    })
    {
        // This is well below the 20 seconds that an attempt to send a mail may take.
        Timeout = TimeSpan.FromSeconds(8),
    };

    public HttpClient GetHttpClient() => _client;

    public void Dispose() => _client.Dispose();

    private sealed class Filter(Uri authority) : DelegatingHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            if (!authority.IsBaseOf(request.RequestUri!))
            {
                throw new HttpRequestException(
                    $"The request was for {request.RequestUri!.Host}, which is not the authority.");
            }

            var telemetryHeaders = request.Headers
                .Select(header => header.Key)
                .Where(name => name.StartsWith("x-client-", StringComparison.OrdinalIgnoreCase))
                .ToList();
            foreach (var name in telemetryHeaders)
            {
                request.Headers.Remove(name);
            }

            return base.SendAsync(request, cancellationToken);
        }
    }
}
