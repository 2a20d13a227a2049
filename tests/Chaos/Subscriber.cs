using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Orderflow.Chaos;

/// <summary>A webhook receiver that remembers which events reached it.</summary>
internal sealed class Subscriber : IAsyncDisposable
{
    private readonly ConcurrentDictionary<Guid, bool> _seen = [];
    private WebApplication? _app;

    public bool HasSeen(Guid eventId) => _seen.ContainsKey(eventId);

    public async Task<string> StartAsync()
    {
        var url = $"http://127.0.0.1:{Ports.Free()}";
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls(url);
        _app = builder.Build();
        _app.Run(async http =>
        {
            using var body = await JsonDocument.ParseAsync(http.Request.Body);
            _seen[body.RootElement.GetProperty("id").GetGuid()] = true;
        });
        await _app.StartAsync();
        return url;
    }

    public ValueTask DisposeAsync() => _app?.DisposeAsync() ?? ValueTask.CompletedTask;
}
