namespace Orderflow.Gateway;

public static class SystemHealth
{
    public static async Task<IResult> CheckAsync(Backends backends)
    {
        var notReady = await NotReadyAsync(backends);
        return notReady is []
            ? TypedResults.Ok(new { Status = "ready", Services = backends.All.Select(backend => backend.Name) })
            : TypedResults.Problem(
                $"Not ready: {string.Join(", ", notReady)}.",
                statusCode: StatusCodes.Status503ServiceUnavailable,
                extensions: new Dictionary<string, object?> { ["notReady"] = notReady });
    }

    public static async Task<string[]> NotReadyAsync(Backends backends)
    {
        var answers = await Task.WhenAll(backends.All.Select(backend => backend.TryGetAsync("/health", TimeSpan.FromSeconds(3))));
        return [.. backends.All.Where((_, index) => answers[index] is null).Select(backend => backend.Name)];
    }
}
