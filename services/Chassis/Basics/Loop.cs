using System.Data.Common;
using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>Background work that waits for its own signal. A failure is logged, and the step is retried.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Loop(ILogger log) : BackgroundService
{
    /// <summary>Does one round of work, or waits for some.</summary>
    protected abstract Task StepAsync(CancellationToken stopping);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        RepeatAsync(StepAsync, log, stoppingToken);

    internal static async Task RepeatAsync(Func<CancellationToken, Task> step, ILogger log, CancellationToken stopping)
    {
        var failures = 0;
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await step(stopping);
                failures = 0;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                Report(error, log);
                var pause = Backoff.Outage(++failures);
                await Task.Delay(pause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception error)
            {
                log.LogDebug("Stopped by {Error}", error.GetType().Name);
            }
        }
    }

    /// <summary>An outage is expected, so it gets one line. A bug gets its stack, so that it can be found.</summary>
    private static void Report(Exception error, ILogger log)
    {
        var cause = error.GetBaseException();
        if (IsBug(cause))
        {
            // The exception itself is not logged, since its message may quote a buyer's data.
            log.LogError(
                "Background work failed, and is retried: {Error} {Stack}", Errors.Describe(cause), cause.StackTrace);
        }
        else
        {
            log.LogWarning("Trying again after {Error}: {Reason}", error.GetType().Name, cause.Message);
        }
    }

    private static bool IsBug(Exception cause) => cause switch
    {
        // PostgreSQL's classes for bad data, a broken constraint and bad SQL.
        DbException { SqlState: { } state } => state[..2] is "22" or "23" or "42",

        // A connection that is closed under its user throws this.
        ObjectDisposedException => false,
        NullReferenceException or InvalidCastException or IndexOutOfRangeException or KeyNotFoundException => true,
        ArgumentException or ArithmeticException or FormatException or JsonException => true,
        InvalidOperationException or NotSupportedException or NotImplementedException => true,
        _ => false,
    };
}
