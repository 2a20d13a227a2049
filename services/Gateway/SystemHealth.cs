namespace Orderflow.Gateway;

public static class SystemHealth
{
    public static async Task<IResult> CheckAsync(Backends backends)
    {
        var answers = await Task.WhenAll(backends.All.Select(backend => backend.TryGetAsync("/health", TimeSpan.FromSeconds(3))));
        var services = backends.All.Zip(answers).ToDictionary(pair => pair.First.Name, pair => pair.Second is not null);
        string[] notReady = [.. services.Where(service => !service.Value).Select(service => service.Key)];
        return notReady is []
            ? TypedResults.Ok(new { Status = "ready", Services = services.Keys })
            : TypedResults.Problem(
                $"Not ready: {string.Join(", ", notReady)}.",
                statusCode: StatusCodes.Status503ServiceUnavailable,
                extensions: new Dictionary<string, object?> { ["notReady"] = notReady });
    }
}
