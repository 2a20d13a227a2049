using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>
/// Starts the spans that Chassis makes for every service. No span is started without a parent, because only a request
/// may start a trace. Otherwise, the traces of background work would hide those of the orders.
/// </summary>
internal static class Spans
{
    public const string SourceName = "Orderflow";

    public static ActivitySource Source { get; } = new(SourceName);

    public static Activity? StartChild(
        string name, ActivityKind kind, Guid? orderId, string? parent, DateTimeOffset startedAt = default)
    {
        if (!ActivityContext.TryParse(parent, traceState: null, isRemote: true, out var context))
        {
            return null;
        }

        return Source.StartActivity(name, kind, context, startTime: startedAt)?.AboutOrder(orderId);
    }

    public static Activity AboutOrder(this Activity span, Guid? orderId) =>
        orderId is null || orderId == Guid.Empty ? span : span.SetTag("order.id", orderId.ToString());
}
