using System.Net;
using System.Net.Sockets;
using System.Text;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Guards;

public sealed class LimitTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Theory]
    [InlineData("Orders", "POST /orders HTTP/1.1\r\nContent-Type: application/json\r\nContent-Length: 2000000", 256, 20_000, "orders?limit=1", 503)]
    [InlineData("Journal", "GET /events/stream?after=now HTTP/1.1", 100, 0, "events/stream?after=now", 429)]
    public async Task Past_a_limit_the_answer_is_quick_says_when_to_retry_and_room_comes_back(
        string service, string head, int limit, int bodyBytes, string probe, int expected)
    {
        using var http = new HttpClient();
        async Task<(int Status, bool SaysWhen)> ProbeAsync(string path)
        {
            using var response = await http.GetAsync(Api.Address + path, HttpCompletionOption.ResponseHeadersRead);
            return ((int)response.StatusCode, response.Headers.RetryAfter is not null);
        }

        List<TcpClient> hogs = [];
        try
        {
            // A few more than the limit, since a probe in flight takes a place too.
            for (var count = 0; count < limit + 5; count++)
            {
                hogs.Add(new TcpClient());
                await hogs[^1].ConnectAsync(IPAddress.Loopback, new Uri(Stack[service].Url).Port, TestContext.Current.CancellationToken);
                await hogs[^1].GetStream().WriteAsync(Encoding.ASCII.GetBytes($"{head}\r\nHost: localhost\r\n\r\n{new string(' ', bodyBytes)}"), TestContext.Current.CancellationToken);
            }

            await Eventually.TrueAsync(() => Task.FromResult(hogs.Count(hog => hog.Available > 0) >= (bodyBytes > 0 ? 5 : hogs.Count)));
            Assert.Equal((expected, true), await ProbeAsync(probe));
            Assert.Equal(200, (await ProbeAsync("health")).Status);
        }
        finally
        {
            hogs.ForEach(hog => hog.Dispose());
        }

        await Eventually.GetAsync(() => ProbeAsync(probe), answer => answer.Status == 200);
    }
}
