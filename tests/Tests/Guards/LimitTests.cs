using System.Net;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Guards;

/// <summary>The limits of the real processes. <see cref="AdmissionTests"/> has the limit on requests.</summary>
public sealed class LimitTests(Workshop workshop) : WorkshopTest(workshop)
{
    private const string Stream = "events/stream?after=now";

    [Fact]
    public async Task A_slow_body_gets_408_from_the_gateway_and_from_a_service()
    {
        using var toGateway = await RawRequest.StartAsync(Stack[Stack.Gateway].Url, "POST /orders", 1_000_000);
        using var toService = await RawRequest.StartAsync(Stack["Orders"].Url, "POST /orders", 1_000_000);

        var responses = await Task.WhenAll(
            toGateway.SendSlowlyAsync(bytesPerSecond: 400), toService.SendSlowlyAsync(bytesPerSecond: 400));

        Assert.All(responses, response =>
        {
            Assert.StartsWith("HTTP/1.1 408 ", response);
            Assert.Contains("The body arrived too slowly.", response);
        });
    }

    [Fact]
    public async Task Past_the_limit_on_bodies_a_request_gets_503_with_a_time_to_retry_and_room_comes_back()
    {
        const int Bytes = 2_000_000;
        List<RawRequest> unfinished = [];
        try
        {
            // Seven of these bodies are more than 12 MiB.
            for (var count = 0; count < 7; count++)
            {
                unfinished.Add(await RawRequest.StartAsync(Stack["Orders"].Url, "POST /orders", Bytes + 1));
                await unfinished[^1].SendSpacesAsync(Bytes);
            }

            await Eventually.TrueAsync(() => Task.FromResult(unfinished.Exists(request => request.HasResponse)));
            var refusal = await unfinished.First(request => request.HasResponse).ReadResponseAsync();

            Assert.StartsWith("HTTP/1.1 503 ", refusal);
            Assert.Contains("Retry-After: ", refusal);
            Assert.Equal(200, (await GetAsync("health")).Status);
        }
        finally
        {
            unfinished.ForEach(request => request.Dispose());
        }

        // An order with no fields gets 400, which shows that its whole body was read.
        await Eventually.GetAsync(
            async () => (await Api.PostAsync("orders", "{}".PadRight(Bytes))).Status,
            status => status == HttpStatusCode.BadRequest);
    }

    [Fact]
    public async Task Past_the_limit_on_streams_a_request_gets_429_with_a_time_to_retry_and_room_comes_back()
    {
        List<RawRequest> streams = [];
        try
        {
            // The limit is 100.
            for (var count = 0; count < 105; count++)
            {
                streams.Add(await RawRequest.StartAsync(Stack["Journal"].Url, $"GET /{Stream}"));
            }

            await Eventually.TrueAsync(() => Task.FromResult(streams.TrueForAll(stream => stream.HasResponse)));

            Assert.Equal((429, true), await GetAsync(Stream));
            Assert.Equal(200, (await GetAsync("health")).Status);
        }
        finally
        {
            streams.ForEach(stream => stream.Dispose());
        }

        await Eventually.GetAsync(() => GetAsync(Stream), response => response.Status == 200);
    }

    private async Task<(int Status, bool HasRetryAfter)> GetAsync(string path)
    {
        using var http = new HttpClient();
        using var response = await http.GetAsync(Api.Address + path, HttpCompletionOption.ResponseHeadersRead);
        return ((int)response.StatusCode, response.Headers.RetryAfter is not null);
    }
}
