using System.Net;

namespace Orderflow.Gateway;

/// <summary>
/// Forwards the link in a buyer's mail. A buyer opens it in a browser, so an outage is a page and not JSON.
/// </summary>
public sealed class UnsubscribePages(Backend notifications) : HttpMessageHandler
{
    public const string Route = "/notifications/unsubscribe/{token}";

    private const string Meta = """<meta charset="utf-8"><meta name="viewport" content="width=device-width">""";

    private const string TryAgainLater = $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>{Meta}<title>Please try again</title></head>
        <body style="max-width:32rem;margin:4rem auto;padding:0 1rem;font:18px/1.5 system-ui,sans-serif">
        <h1>Please try again</h1>
        <p>We cannot change your mail settings just now. Please open the link again in a few minutes.</p>
        </body>
        </html>
        """;

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        try
        {
            var answer = await notifications.Invoker.SendAsync(request, cancellationToken);
            if (answer.StatusCode < HttpStatusCode.InternalServerError)
            {
                return answer;
            }

            answer.Dispose();
            return Unavailable();
        }
        catch (HttpRequestException)
        {
            return Unavailable();
        }
    }

    private static HttpResponseMessage Unavailable() => new(HttpStatusCode.ServiceUnavailable)
    {
        Content = new StringContent(TryAgainLater, null, "text/html"),
        Headers =
        {
            { "Retry-After", "60" },
            { "Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'" },
        },
    };
}
