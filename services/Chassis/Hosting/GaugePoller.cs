namespace Orderflow.Chassis;

/// <summary>Looks up the value of each <see cref="PolledGauge"/> that somebody collects.</summary>
internal sealed class GaugePoller(IEnumerable<PolledGauge> gauges, IServiceScopeFactory scopes) : IPeriodicJob
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    public async Task<TimeSpan> RunAsync(CancellationToken stopping)
    {
        // The lookups run in parallel, so that the outbox's age still rises while the broker does not answer.
        var lookups = gauges.Where(polled => polled.Gauge.Enabled).Select(RecordAsync);
        await Task.WhenAll(lookups).WaitAsync(stopping);
        return Interval;
    }

    private async Task RecordAsync(PolledGauge polled)
    {
        await using var scope = scopes.CreateAsyncScope();
        polled.Gauge.Record(await polled.ReadAsync(scope.ServiceProvider));
    }
}
