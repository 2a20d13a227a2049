namespace Orderflow.Chassis;

/// <summary>Runs every <see cref="IPeriodicJob"/>. The jobs run side by side, so a slow one delays no other.</summary>
internal sealed class Scheduler(IEnumerable<IPeriodicJob> jobs, TimeProvider time, ILoggerFactory logs)
    : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(jobs.Select(job =>
        Task.Run(() => RepeatAsync(job, stoppingToken), CancellationToken.None)));

    private Task RepeatAsync(IPeriodicJob job, CancellationToken stopping) =>
        Loop.RepeatAsync(token => RunOnceAsync(job, token), logs.CreateLogger(job.GetType()), stopping);

    private async Task RunOnceAsync(IPeriodicJob job, CancellationToken stopping)
    {
        var untilNextRun = await job.RunAsync(stopping);
        await Task.Delay(untilNextRun, time, stopping);
    }
}
