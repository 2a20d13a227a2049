namespace Orderflow.Journal;

internal static class WaitingExtensions
{
    /// <summary>
    /// Returns when one of the tasks completes, the timeout passes or the token is cancelled. It never throws, and it
    /// leaves no continuation on the tasks and no running timer.
    /// </summary>
    public static async Task WaitForAnyAsync(
        this TimeProvider time, IEnumerable<Task> tasks, TimeSpan timeout, CancellationToken cancellation)
    {
        // Timers count whole milliseconds. Rounding up keeps the caller from waking too early.
        var delay = TimeSpan.FromMilliseconds(Math.Max(0, Math.Ceiling(timeout.TotalMilliseconds)));
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await Task.WhenAny([.. tasks, Task.Delay(delay, time, timer.Token)]);
        await timer.CancelAsync();
    }
}
