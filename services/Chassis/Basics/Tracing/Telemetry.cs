using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Orderflow.Chassis;

/// <summary>Lets a service record metrics and spans of its own.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Telemetry
{
    private const string Name = "Orderflow";

    public static Meter Meter { get; } = new(Name);

    internal static Counter<long> Published { get; } = Meter.CreateCounter<long>("orderflow.events.published");

    internal static Counter<long> Processed { get; } = Meter.CreateCounter<long>("orderflow.events.processed");

    internal static Histogram<int> BatchSize { get; } = Meter.CreateHistogram<int>("orderflow.writer.batch_size");

    internal static DroppedSpans Dropped { get; } = new(Meter);

    public static Activity? StartSpan(string name, ActivityKind kind, Guid orderId, string? parent)
    {
        ActivityContext.TryParse(parent, null, isRemote: true, out var context);
        return Spans.Source.StartActivity(name, kind, context)?.AboutOrder(orderId);
    }

    /// <summary>Marks a span as failed by an exception.</summary>
    public static Activity Fail(this Activity span, Exception error) => span
        .SetTag("error.type", error.GetBaseException().GetType().FullName)
        .SetStatus(ActivityStatusCode.Error, Errors.Describe(error));

    /// <summary>
    /// Marks a span as failed by an answer, such as a provider's refusal. The reason must hold no personal data.
    /// </summary>
    public static Activity Fail(this Activity span, string errorType, string? reason)
    {
        var cleanReason = reason is null ? null : Errors.Clean(reason);
        return span
            .SetTag("error.type", errorType)
            .SetTag(EventTags.Reason, cleanReason)
            .SetStatus(ActivityStatusCode.Error, cleanReason);
    }

    internal static KeyValuePair<string, object?> TypeTag(string type) => new("event.type", type);

    internal static IDisposable? BeginOrderScope(this ILogger log, Guid orderId) =>
        log.BeginScope("Order {OrderId}", orderId);
}
