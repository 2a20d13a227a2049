using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Orderflow.Chassis;
using Orderflow.Harness;

namespace Orderflow.Tests.Guards;

/// <summary>Each test starts a small web application that has Chassis's middleware and only two places.</summary>
public sealed class AdmissionTests : IAsyncLifetime
{
    private const int Places = 2;

    private static readonly Greeting Hello = new("Hello");

    private readonly TaskCompletionSource _mayFinish = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HttpClient _http = new();
    private WebApplication _app = null!;
    private int _arrived;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private string Url => _app.Urls.Single();

    [Fact]
    public async Task Slow_bodies_get_408_and_keep_no_other_request_out()
    {
        using var json = await StartSlowRequestAsync("POST /json");
        using var raw = await StartSlowRequestAsync("POST /raw");
        using var third = await StartSlowRequestAsync("POST /json");
        var slowResponses = Task.WhenAll(
            json.SendSlowlyAsync(bytesPerSecond: 400),
            raw.SendSlowlyAsync(bytesPerSecond: 400),
            third.SendSlowlyAsync(bytesPerSecond: 400));

        Assert.Equal(HttpStatusCode.OK, await PostAsync("/json"));

        Assert.All(await slowResponses, response =>
        {
            Assert.StartsWith("HTTP/1.1 408 ", response);
            Assert.Contains("The body arrived too slowly.", response);
        });
    }

    [Fact]
    public async Task A_large_body_over_a_slow_line_arrives_although_it_outlasts_the_grace_period()
    {
        const int BytesPerSecond = 30_000;
        var seconds = (int)BodyDeadline.AtGateway.GracePeriod.TotalSeconds + 2;
        using var upload = await RawRequest.StartAsync(Url, "POST /raw", bodyBytes: seconds * BytesPerSecond);

        var response = await upload.SendSlowlyAsync(BytesPerSecond);

        Assert.StartsWith("HTTP/1.1 200 ", response);
        Assert.Contains($"{seconds * BytesPerSecond} bytes", response);
    }

    [Fact]
    public async Task A_request_takes_a_place_once_its_body_has_arrived_and_gets_503_if_none_is_free()
    {
        using var late = await RawRequest.StartAsync(Url, "POST /raw", bodyBytes: 1_000_001);
        await late.SendSpacesAsync(1_000_000);
        await WaitForArrivalsAsync(1);
        List<Task<HttpStatusCode>> working = [];
        for (var place = 1; place <= Places; place++)
        {
            working.Add(PostAsync("/work"));
            await WaitForArrivalsAsync(1 + place);
        }

        await late.SendSpacesAsync(1);
        using var refused = await _http.PostAsJsonAsync($"{Url}/json", Hello, Cancellation);
        using var alive = await _http.GetAsync($"{Url}/alive", Cancellation);

        Assert.StartsWith("HTTP/1.1 503 ", await late.ReadResponseAsync());
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.StatusCode);
        Assert.NotNull(refused.Headers.RetryAfter);
        Assert.Equal(HttpStatusCode.OK, alive.StatusCode);

        _mayFinish.SetResult();
        Assert.All(await Task.WhenAll(working), status => Assert.Equal(HttpStatusCode.OK, status));
        await Eventually.GetAsync(() => PostAsync("/json"), status => status == HttpStatusCode.OK);
    }

    public async ValueTask InitializeAsync()
    {
        var builder = WebApplication.CreateSlimBuilder().AddWebDefaults("admission");
        builder.Configuration["Access:Open"] = "true";
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");

        _app = builder.Build().UseWebDefaults(maxRequests: Places);
        _app.Use((HttpContext http, RequestDelegate next) =>
        {
            // The route runs until it has to wait, for its body or for the test. Only then is the request counted.
            var handling = next(http);
            if (!handling.IsCompleted)
            {
                Interlocked.Increment(ref _arrived);
            }

            return handling;
        });
        _app.MapPost("/json", (JsonBody<Greeting> body) => body.Value.Text);
        _app.MapPost("/raw", CountBytesAsync);
        _app.MapPost("/work", () => _mayFinish.Task);
        await _app.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        _mayFinish.TrySetResult();
        _http.Dispose();
        await _app.DisposeAsync();
    }

    private static async Task<string> CountBytesAsync(HttpRequest request)
    {
        var body = await request.HttpContext.ReadRawBodyAsync(maxBytes: 2_000_000);
        return $"{body.Length} bytes";
    }

    private async Task<RawRequest> StartSlowRequestAsync(string methodAndPath)
    {
        var arrivedBefore = Volatile.Read(ref _arrived);
        var request = await RawRequest.StartAsync(Url, methodAndPath, bodyBytes: 1_000_000);
        await WaitForArrivalsAsync(arrivedBefore + 1);
        return request;
    }

    private Task WaitForArrivalsAsync(int count) =>
        Eventually.TrueAsync(() => Task.FromResult(Volatile.Read(ref _arrived) >= count));

    private async Task<HttpStatusCode> PostAsync(string path)
    {
        using var response = await _http.PostAsJsonAsync(Url + path, Hello, Cancellation);
        return response.StatusCode;
    }

    public sealed record Greeting(string Text);
}
