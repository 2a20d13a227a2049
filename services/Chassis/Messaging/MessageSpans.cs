using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>The spans for publishing and handling a message, with OpenTelemetry's messaging attributes.</summary>
internal static class MessageSpans
{
    public static Activity? StartPublish(OutboxMessage message, string exchange)
    {
        var name = $"publish {message.Type}";
        var span = Spans.StartChild(name, ActivityKind.Producer, message.OrderId, message.TraceParent);
        return span?.AboutMessage("publish", operationType: "send", exchange, message.Id);
    }

    public static Activity? StartProcess(ReceivedEvent received, string queue)
    {
        var name = $"process {received.Type}";
        var span = Spans.StartChild(name, ActivityKind.Consumer, received.OrderId, received.TraceParent);
        span?.SetTag("messaging.destination.subscription.name", queue);
        return span?.AboutMessage("process", operationType: "process", received.Exchange, received.Id);
    }

    private static Activity AboutMessage(
        this Activity span, string operation, string operationType, string? exchange, Guid? id) => span
        .SetTag("messaging.system", "rabbitmq")
        .SetTag("messaging.operation.name", operation)
        .SetTag("messaging.operation.type", operationType)
        // The conventions have replaced this attribute, but the Aspire Dashboard still labels a messaging span with it.
        .SetTag("messaging.operation", operation)
        .SetTag("messaging.destination.name", exchange)
        .SetTag("messaging.message.id", id);
}
