using System.Diagnostics;
using MassTransit;

namespace Orderflow.Chassis;

/// <summary>One kind of event that a service hears, and the decision that it makes on it.</summary>
internal abstract class Observation
{
    public abstract string Type { get; }

    /// <summary>Binds the event to the service's queue.</summary>
    public abstract void Attach(IReceiveEndpointConfigurator endpoint, IServiceProvider services);
}

internal sealed class Observation<TEvent>(Func<IRows, TEvent, Outcome> decide) : Observation
    where TEvent : class, IEvent
{
    public override string Type { get; } = EventTypes.NameOf(typeof(TEvent));

    public override void Attach(IReceiveEndpointConfigurator endpoint, IServiceProvider services)
    {
        var writer = services.GetRequiredService<Writer>();
        var log = services.GetRequiredService<ILogger<Observation>>();

        // One call for each message, so that its span and its failure are its own. Returning acknowledges it.
        endpoint.Handler<TEvent>(async context =>
        {
            var fact = context.Message;
            var parent = context.ReceiveContext.TransportHeaders.Get<string>(Broker.TraceHeader);
            using var span = Telemetry.StartMessageSpan("process", ActivityKind.Consumer, Type, context.MessageId, fact.OrderId, parent);
            using var scope = log.BeginOrderScope(fact.OrderId);
            string[] chain = [.. Envelope.Words(context.Headers.Get<string>(Envelope.ChainHeader)), Type];
            try
            {
                var cause = new Cause(context.MessageId, fact.OrderId, chain, span?.Id ?? parent);
                var outcome = await writer.WriteAsync(new Work(rows => decide(rows, fact), cause, context.CancellationToken));
                log.LogDebug("Heard {Type} and announced {Count} events", Type, outcome.Events.Count);
                Telemetry.Processed.Add(1, Telemetry.TypeTag(Type));
            }
            catch (Exception error)
            {
                span?.Fail(error);
                throw;
            }
        });
    }
}
