using System.Diagnostics.Metrics;

namespace Orderflow.Chassis;

/// <summary>
/// The metric <c>orderflow.spans.dropped</c>. It reports zero from the start, so that an alert sees the first loss as
/// an increase.
/// </summary>
internal sealed class DroppedSpans
{
    private long _queueFull;
    private long _exportFailed;

    public DroppedSpans(Meter meter) => meter.CreateObservableCounter("orderflow.spans.dropped", Measure, "{span}");

    public void QueueWasFull() => Interlocked.Increment(ref _queueFull);

    public void ExportFailed(long spans) => Interlocked.Add(ref _exportFailed, spans);

    private static KeyValuePair<string, object?> Reason(string reason) => new("reason", reason);

    private IEnumerable<Measurement<long>> Measure() =>
    [
        new(Volatile.Read(ref _queueFull), Reason("queue_full")),
        new(Volatile.Read(ref _exportFailed), Reason("export_failed")),
    ];
}
