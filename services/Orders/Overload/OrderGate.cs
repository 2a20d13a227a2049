using System.Diagnostics.Metrics;

namespace Orderflow.Orders;

/// <summary>
/// Makes new orders wait while it is closed, and refuses them if it does not open within the timeout.
/// <see cref="OverloadMonitor"/> closes and opens it.
/// </summary>
public sealed class OrderGate(TimeSpan timeout)
{
    public const int MaxHeld = 256;

    // An outage may begin during an overload. The gate then opens after the quiet period, and no waiting order may be
    // refused before that.
    private static readonly TimeSpan DefaultTimeout = OrderBacklog.QuietPeriod + TimeSpan.FromSeconds(3);

    private static readonly Refusal Overloaded = new(
        StatusCodes.Status503ServiceUnavailable,
        "Orders arrive faster than they are decided. Nothing was done; send it again.");

    private static long _slowed;
    private static long _refused;

    // Null while the gate is open. Otherwise it completes when the gate opens.
    private volatile TaskCompletionSource? _opening;
    private int _held;

    // The counter reports zero from the start, so that an alert sees the first overload as a rise.
    static OrderGate() => Telemetry.Meter.CreateObservableCounter<long>(
        "orderflow.orders.held", () => [Measure("slowed", _slowed), Measure("refused", _refused)], "{request}");

    public OrderGate() : this(DefaultTimeout)
    {
    }

    public Task EnterAsync(HttpContext http) =>
        _opening is { } opening ? WaitAsync(opening.Task, http) : Task.CompletedTask;

    public void Close() => _opening ??= new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Open() => Interlocked.Exchange(ref _opening, null)?.SetResult();

    private static Measurement<long> Measure(string outcome, long requests) =>
        new(requests, new KeyValuePair<string, object?>("outcome", outcome));

    private async Task WaitAsync(Task opened, HttpContext http)
    {
        if (Interlocked.Increment(ref _held) <= MaxHeld)
        {
            // A waiting order must not count towards the limit on requests, or it would block reads and cancellations.
            http.StopCounting();
            await opened.WaitAsync(timeout, http.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Interlocked.Decrement(ref _held);
        if (!opened.IsCompleted)
        {
            Interlocked.Increment(ref _refused);
            throw new RefusalException(Overloaded);
        }

        Interlocked.Increment(ref _slowed);
    }
}
