using System.Collections.Frozen;
using System.Net.Mime;
using MassTransit;

namespace Orderflow.Chassis;

/// <summary>Hands finished envelopes to MassTransit, and returns once RabbitMQ has confirmed them.</summary>
public sealed class Broker
{
    /// <summary>MassTransit reads a message's parent span from here, and never from <c>traceparent</c>.</summary>
    internal const string TraceHeader = "MT-Activity-Id";

    // MassTransit would wait for a broker for ever, and the relay holds a transaction open meanwhile.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly IBus _bus;
    private readonly FrozenDictionary<string, Func<IBus, Task<ISendEndpoint>>> _exchanges;

    internal Broker(IBus bus, ServiceInfo service)
    {
        var open = typeof(Broker).GetMethod(nameof(ExchangeOf), System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Static)!;
        _bus = bus;
        _exchanges = EventTypes.Contracts.Union(EventTypes.In(service.Assembly)).ToFrozenDictionary(
            EventTypes.NameOf, type => open.MakeGenericMethod(type).CreateDelegate<Func<IBus, Task<ISendEndpoint>>>());
    }

    internal Task PublishAsync(string type, Guid id, byte[] body, string? traceParent) =>
        SendAsync(_exchanges[type](_bus), id, body, traceParent);

    private static Task<ISendEndpoint> ExchangeOf<T>(IBus bus) where T : class => bus.GetPublishSendEndpoint<T>();

    private static async Task SendAsync(Task<ISendEndpoint> destination, Guid id, byte[] body, string? traceParent)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            var endpoint = await destination.WaitAsync(patience.Token);
            var verbatim = new Verbatim(body);
            await endpoint.Send(verbatim, Pipe.Execute<SendContext<Verbatim>>(context =>
            {
                context.MessageId = id;
                context.Serializer = verbatim;
                context.Headers.Set(TraceHeader, traceParent);
            }), patience.Token).WaitAsync(patience.Token);
        }
        catch (OperationCanceledException) when (patience.IsCancellationRequested)
        {
            throw new TimeoutException($"The broker did not confirm a message within {Patience.TotalSeconds} seconds.");
        }
    }

    /// <summary>A message that is its own serialiser: the bytes go out as they were stored.</summary>
    private sealed class Verbatim(byte[] body) : IMessageSerializer
    {
        private static readonly ContentType MassTransitJson = new("application/vnd.masstransit+json");

        public ContentType ContentType => MassTransitJson;

        public MessageBody GetMessageBody<T>(SendContext<T> context) where T : class => new BytesMessageBody(body);
    }
}
