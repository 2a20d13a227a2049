using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Webhooks;

public sealed record Received(string Path, SeenEvent Event, string Body, HeaderDictionary Headers, DateTimeOffset At);

public sealed record SeenSubscription(
    Guid Id, string Status, string? Secret, int Queued, long Lag, long Delivered, string? LastError)
{
    public string? State { get; init; }

    public string[] Warnings { get; init; } = [];

    public DateTimeOffset? LastErrorAt { get; init; }

    public DateTimeOffset? OldSecretUntil { get; init; }
}

public sealed record SeenAttempt(Guid EventId, int Attempt, string Outcome, int? StatusCode, string? Error);

/// <summary>A receiver on loopback that keeps every request and answers as a test tells it to.</summary>
internal sealed class Receiver(WebApplication app) : IAsyncDisposable
{
    private readonly ConcurrentQueue<Received> _requests = new();

    public string Url => app.Urls.Single();

    public Received[] Requests => [.. _requests];

    public Func<HttpContext, Task> Answer { get; set; } = Status(204);

    public static Func<HttpContext, Task> Status(
        int status, string? body = null, string? header = null, string? value = null) => http =>
    {
        http.Response.StatusCode = status;
        if (header is not null)
        {
            http.Response.Headers[header] = value;
        }

        return body is null ? Task.CompletedTask : http.Response.WriteAsync(body);
    };

    public static Task Hang(HttpContext http) => Task.Delay(Timeout.Infinite, http.RequestAborted);

    public static async Task<Receiver> StartAsync(Func<HttpContext, Task> answer)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls($"http://127.0.0.1:{Ports.Free()}");
        var app = builder.Build();
        var receiver = new Receiver(app) { Answer = answer };
        app.Run(receiver.ReceiveAsync);
        await app.StartAsync();
        return receiver;
    }

    public Task<Received[]> HasAsync(int count) =>
        Eventually.GetAsync(() => Task.FromResult(Requests), requests => requests.Length >= count);

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
    }

    private async Task ReceiveAsync(HttpContext http)
    {
        using var reader = new StreamReader(http.Request.Body);
        var (body, answer) = (await reader.ReadToEndAsync(), Answer);
        var headers = new HeaderDictionary(http.Request.Headers.ToDictionary(StringComparer.OrdinalIgnoreCase));
        var received = JsonSerializer.Deserialize<SeenEvent>(body, JsonSerializerOptions.Web)!;
        _requests.Enqueue(new(http.Request.Path, received, body, headers, DateTimeOffset.UtcNow));
        await answer(http);
    }
}
