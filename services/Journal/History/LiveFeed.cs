using System.Text;
using System.Text.Json;

namespace Orderflow.Journal;

/// <summary>
/// Serves the history as server-sent events. Each stream reads the database at its client's pace, and sleeps until a
/// commit wakes it. Old and live events therefore take the same path, so none is lost between the two, and nothing is
/// buffered for a slow client.
/// </summary>
public sealed class LiveFeed(History history, RowChanges changes, IHostApplicationLifetime lifetime, TimeProvider time)
{
    public const int MaxStreams = 100;
    private const int BatchSize = 100;
    private const string KeepAliveComment = ": still here\n\n";
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan WriteTimeout = TimeSpan.FromSeconds(10);

    private int _openStreams;

    public async Task ServeAsync(HttpContext http, EventFilter filter, long after)
    {
        using var ended =
            CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, lifetime.ApplicationStopping);
        try
        {
            if (Interlocked.Increment(ref _openStreams) > MaxStreams)
            {
                throw new RefusalException(
                    new(StatusCodes.Status429TooManyRequests, $"{MaxStreams} streams are open already."));
            }

            http.Response.ContentType = "text/event-stream; charset=utf-8";
            http.Response.Headers.CacheControl = "no-cache";
            http.Response.Headers["X-Accel-Buffering"] = "no";

            // With this id, a client that is disconnected before its first event knows where to resume.
            await SendAsync(http, $"retry: 1000\nid: {after}\n\n", ended.Token);
            await FollowAsync(http, filter, after, ended.Token);
        }
        catch (Exception error) when (EndsStream(error))
        {
            // The client reconnects with its Last-Event-ID.
            return;
        }
        finally
        {
            Interlocked.Decrement(ref _openStreams);
        }
    }

    private static bool EndsStream(Exception error) =>
        error is OperationCanceledException or RefusalException { Refusal.Status: StatusCodes.Status410Gone }
        || Database.IsOutage(error);

    private static async Task SendAsync(HttpContext http, string text, CancellationToken ended)
    {
        // Cancelling a write makes Kestrel close the connection of a client that is too slow.
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(ended);
        timeout.CancelAfter(WriteTimeout);
        await http.Response.WriteAsync(text, timeout.Token);
    }

    private static string Format(IReadOnlyList<StoredEvent> events)
    {
        var text = new StringBuilder();
        foreach (var stored in events)
        {
            var json = JsonSerializer.Serialize(CloudEvent.Of(stored), Json.Options);
            text.Append("id: ").Append(stored.Cursor).Append("\ndata: ").Append(json).Append("\n\n");
        }

        return text.ToString();
    }

    private async Task FollowAsync(HttpContext http, EventFilter filter, long after, CancellationToken ended)
    {
        var lastSentAt = time.GetUtcNow();
        while (true)
        {
            var nextCommit = changes.NextChangeOf<StoredEvent>();
            var page = await history.FollowAsync(filter, after, BatchSize, ended);
            after = page.Through;

            var hasEvents = page.Events.Count > 0;
            if (hasEvents || time.GetUtcNow() - lastSentAt >= KeepAliveInterval)
            {
                await SendAsync(http, hasEvents ? Format(page.Events) : KeepAliveComment, ended);
                lastSentAt = time.GetUtcNow();
            }

            if (page.IsAtEnd)
            {
                await nextCommit.WaitAsync(KeepAliveInterval, time, ended)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
