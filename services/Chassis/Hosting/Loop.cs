namespace Orderflow.Chassis;

/// <summary>Background work that no failure ends: it is logged, and the step is tried again.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Loop(ILogger log) : BackgroundService
{
    /// <summary>Does one round of work, or waits for some.</summary>
    protected abstract Task StepAsync(CancellationToken stopping);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var failures = 0; !stoppingToken.IsCancellationRequested;)
        {
            try
            {
                await StepAsync(stoppingToken);
                failures = 0;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                log.LogWarning("Trying again after {Error}: {Reason}", error.GetType().Name, error.GetBaseException().Message);
                await Task.Delay(Backoff.Outage(++failures), stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception error)
            {
                log.LogDebug("Stopped by {Error}", error.GetType().Name);
            }
        }
    }
}
