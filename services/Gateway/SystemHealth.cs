using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Orderflow.Gateway;

public static class SystemHealth
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(3);

    public static void MapSystemHealth(this IEndpointRouteBuilder app)
    {
        app.MapGet("/health", CheckAsync).Uncounted().Untraced();
        app.MapGet("/health/work", CheckWorkAsync).Uncounted().Untraced();
    }

    public static async Task<string[]> NotReadyAsync(Backends backends) => (await AskAllAsync(backends)).NotReady;

    /// <summary>For a load balancer. A system whose work has stalled still takes orders, so it passes.</summary>
    private static Task<IResult> CheckAsync(Backends backends) => AnswerAsync(backends, failIfStalled: false);

    /// <summary>For a monitor. It also fails if work has stalled.</summary>
    private static Task<IResult> CheckWorkAsync(Backends backends) => AnswerAsync(backends, failIfStalled: true);

    private static async Task<IResult> AnswerAsync(Backends backends, bool failIfStalled)
    {
        var (notReady, stalled) = await AskAllAsync(backends);
        if (notReady is not [])
        {
            return Unavailable($"Not ready: {string.Join(", ", notReady)}.");
        }

        if (failIfStalled && stalled is not [])
        {
            return Unavailable($"Work is not moving: {string.Join(", ", stalled)}. /discrepancies says why.");
        }

        return TypedResults.Ok(new
        {
            Status = stalled is [] ? "ready" : "stalled",
            Services = backends.All.Select(backend => backend.Name),
            Stalled = stalled,
        });

        ProblemHttpResult Unavailable(string detail) => TypedResults.Problem(
            detail,
            statusCode: StatusCodes.Status503ServiceUnavailable,
            extensions: new Dictionary<string, object?> { ["notReady"] = notReady, ["stalled"] = stalled });
    }

    private static async Task<(string[] NotReady, string[] Stalled)> AskAllAsync(Backends backends)
    {
        var bodies = await Task.WhenAll(backends.All.Select(AskAsync));
        var notReady = new List<string>();
        var stalled = new List<string>();
        foreach (var (backend, body) in backends.All.Zip(bodies))
        {
            if (body is null)
            {
                notReady.Add(backend.Name);
                continue;
            }

            var causes = JsonSerializer.Deserialize<Health>(body, Json.Options)!.Stalled ?? [];
            stalled.AddRange(causes.Select(cause => $"{backend.Name}.{cause}"));
        }

        return ([.. notReady], [.. stalled]);
    }

    private static async Task<string?> AskAsync(Backend backend)
    {
        var body = await backend.TryGetAsync("/health", Timeout);
        if (body is not null)
        {
            // An outage must end even if nobody reads /discrepancies. Otherwise the next one would show its start time.
            backend.RecordAnswer();
        }

        return body;
    }

    private sealed record Health(string[]? Stalled);
}
