namespace Orderflow.Chassis;

/// <summary>
/// A background service that deletes data once it is older than a period. It works in small batches, and pauses between
/// them. If the period is null, it never runs.
/// </summary>
public abstract class Pruner(TimeSpan? period, ILogger log) : Loop(log)
{
    /// <summary>The number of rows to delete in one batch.</summary>
    protected const int AtOnce = 200;

    private readonly TimeProvider _time = Clock.Real;

    /// <summary>Takes the time from <paramref name="time"/>, and not from the system's clock.</summary>
    protected Pruner(TimeSpan? period, TimeProvider time, ILogger log) : this(period, log) => _time = time;

    /// <summary>Deletes one batch of what is older than the cutoff. Returns true if there may be more.</summary>
    protected abstract Task<bool> PruneAsync(DateTimeOffset cutoff, CancellationToken stopping);

    protected sealed override Task ExecuteAsync(CancellationToken stoppingToken) =>
        period is null ? Task.CompletedTask : base.ExecuteAsync(stoppingToken);

    protected sealed override async Task StepAsync(CancellationToken stopping)
    {
        var began = _time.GetUtcNow();
        var hasMore = await PruneAsync(began - period!.Value, stopping);

        // A pause as long as the batch took leaves half of a busy database's time to the orders.
        var batchSeconds = Math.Max(0, (_time.GetUtcNow() - began).TotalSeconds);
        var idleSeconds = Math.Clamp(period.Value.TotalSeconds / 10, 1, 60);
        await Task.Delay(TimeSpan.FromSeconds(hasMore ? batchSeconds : idleSeconds), _time, stopping);
    }
}
