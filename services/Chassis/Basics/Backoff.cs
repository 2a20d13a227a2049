namespace Orderflow.Chassis;

/// <summary>Waits that double, with jitter so that replicas do not return in step.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Backoff
{
    /// <summary>For the service's own database and broker: 0.1 to 3 seconds.</summary>
    public static TimeSpan Outage(int attempt) => Doubling(attempt, first: 0.1, longest: 3);

    /// <summary>For a provider, a carrier or a mail server: 1 second to 1 minute.</summary>
    public static TimeSpan Call(int attempt) => Doubling(attempt, first: 1, longest: 60);

    private static TimeSpan Doubling(int attempt, double first, double longest)
    {
        var seconds = Math.Min(longest, first * Math.Pow(2, attempt - 1));
        var jitter = 0.8 + (0.2 * Random.Shared.NextDouble());
        return TimeSpan.FromSeconds(seconds * jitter);
    }
}
