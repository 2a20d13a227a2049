using System.Diagnostics;
using MassTransit;

namespace Orderflow.Chassis;

/// <summary>One kind of event that a service hears, and the decision that it makes on it.</summary>
internal abstract class Observation(string type)
{
    private const int MaxAttempts = 3;

    public string Type => type;

    /// <summary>Binds the event to the service's queue.</summary>
    public abstract void Attach(IReceiveEndpointConfigurator endpoint, IServiceProvider services);

    /// <summary>One call for each message, so that its span and its failure are its own. Returning acknowledges it.</summary>
    protected static async Task ProcessAsync(ConsumeContext context, string type, Guid orderId, Func<IRows, Outcome> decide, Writer writer, ILogger log)
    {
        var parent = context.ReceiveContext.TransportHeaders.Get<string>(Broker.TraceHeader);
        using var span = Telemetry.StartMessageSpan("process", ActivityKind.Consumer, type, context.MessageId, orderId, parent);
        using var scope = log.BeginOrderScope(orderId);
        var cause = new Cause(context.MessageId, orderId, [.. Envelope.Words(context.Headers.Get<string>(Envelope.ChainHeader)), type], span?.Id ?? parent);

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                // The writer waits out an outage, so whatever it throws is the message's own doing.
                var outcome = await writer.WriteAsync(new Work(orderId == Guid.Empty ? Nameless : decide, cause, context.CancellationToken));
                log.LogDebug("Heard {Type} and announced {Count} events", type, outcome.Events.Count);
                Telemetry.Processed.Add(1, Telemetry.TypeTag(type));
                return;
            }
            catch (Exception error) when (!context.CancellationToken.IsCancellationRequested)
            {
                if (attempt == MaxAttempts)
                {
                    span?.Fail(error);
                    throw new GaveUpException(attempt, error);
                }

                await Task.Delay(Backoff.Outage(attempt), context.CancellationToken);
            }
        }
    }

    private static Outcome Nameless(IRows rows) => throw new InvalidDataException("The event has no orderId.");
}

internal sealed class Observation<TEvent>(Func<IRows, TEvent, Outcome> decide) : Observation(EventTypes.NameOf(typeof(TEvent)))
    where TEvent : class, IEvent
{
    public override void Attach(IReceiveEndpointConfigurator endpoint, IServiceProvider services)
    {
        var (writer, activity, log) = (services.GetRequiredService<Writer>(), services.GetRequiredService<BusActivity>(), services.GetRequiredService<ILogger<Observation>>());
        endpoint.Handler<TEvent>(context =>
            activity.HearAsync(ProcessAsync(context, Type, context.Message.OrderId, rows => decide(rows, context.Message), writer, log)));
    }
}

/// <summary>Hears every event, those of observers not yet written too: each event's exchange feeds that of <see cref="IEvent"/>.</summary>
internal sealed class EveryEvent(Func<Envelope, Func<IRows, Outcome>> decision) : Observation("*")
{
    public override void Attach(IReceiveEndpointConfigurator endpoint, IServiceProvider services)
    {
        var (writer, activity, log) = (services.GetRequiredService<Writer>(), services.GetRequiredService<BusActivity>(), services.GetRequiredService<ILogger<Observation>>());
        endpoint.Handler<IEvent>(context =>
        {
            var envelope = Envelope.Parse(context.ReceiveContext.Body.GetBytes());
            return activity.HearAsync(ProcessAsync(context, envelope.Type, envelope.OrderId, decision(envelope), writer, log));
        });
    }
}
