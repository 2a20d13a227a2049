using System.Buffers;
using System.Collections.Frozen;
using System.Text.Json;
using RabbitMQ.Client;

namespace Orderflow.Chassis;

/// <summary>
/// Many events for the Journal in one message. The events are beside the envelope's empty <c>message</c>, so that
/// MassTransit does not parse them.
/// </summary>
internal sealed record EventBundle;

/// <summary>
/// The Journal handles every event, so it would receive half of all deliveries. A relay therefore also sends it each
/// batch as one message, and gives the single events a routing key. Fanout exchanges ignore that key, so the other
/// observers see no difference. Only the Journal's filter, an exchange named Sieve, drops the events that have the key.
/// </summary>
internal static class Bundles
{
    /// <summary>The name of the service that receives bundles, and of its queue for single events.</summary>
    public const string Reader = "journal";
    public const string Queue = Reader + ".bundles";
    public const string RoutingKey = "bundled";

    private const string Sieve = "Orderflow.Chassis:Sieve";
    private const string EveryEvent = "Orderflow.Contracts:IEvent";

    // No queue is bound to this exchange, so the broker drops whatever goes there.
    private const string Drain = "Orderflow.Chassis:Drain";

    // With a relay's batch of 256, a bundle stays far below the broker's limit.
    private const int MaxEventBytes = 32 * 1024;

    private static readonly FrozenSet<string> Types = EventTypes.Contracts.Select(EventTypes.NameOf).ToFrozenSet();

    /// <summary>
    /// Whether an event may go into a bundle. An observer's own event type may not. Its JSON could be nested too deeply
    /// to parse, and then the whole bundle would be unreadable.
    /// </summary>
    public static bool Takes(OutboxMessage message) =>
        message.Body.Length <= MaxEventBytes && Types.Contains(message.Type);

    /// <param name="events">Each event's envelope, and the span that published it.</param>
    public static byte[] Pack(Guid id, IReadOnlyList<(byte[] Body, string? TraceParent)> events)
    {
        var buffer = new ArrayBufferWriter<byte>(256 + events.Sum(one => one.Body.Length + 64));
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("messageId", id);
        json.WriteStartArray("messageType");
        json.WriteStringValue(ContractNames.Of(typeof(EventBundle)));
        json.WriteEndArray();
        json.WriteStartObject("message");
        json.WriteEndObject();
        json.WriteStartArray("events");
        foreach (var (body, traceParent) in events)
        {
            json.WriteStartArray();
            json.WriteStringValue(traceParent);
            json.WriteRawValue(body, skipInputValidation: true);
            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static List<(Envelope Envelope, string? TraceParent)> Unpack(byte[] bundle)
    {
        using var document = JsonDocument.Parse(bundle);
        var pairs = document.RootElement.GetProperty("events").EnumerateArray();
        return [.. pairs.Select(pair => (Envelope: Envelope.Read(pair[1]), TraceParent: pair[0].GetString()))];
    }

    /// <summary>
    /// Declares the Journal's filter. It routes a bundled event to the drain. Any other event matches no binding, and
    /// so goes to the alternate exchange, which feeds the Journal's queue.
    /// </summary>
    public static async Task DeclareSieveAsync(IChannel channel, CancellationToken cancellation)
    {
        foreach (var exchange in (string[])[EveryEvent, Reader, Drain])
        {
            await channel.ExchangeDeclareAsync(
                exchange, ExchangeType.Fanout, durable: true, cancellationToken: cancellation);
        }

        var arguments = new Dictionary<string, object?> { ["alternate-exchange"] = Reader };
        await channel.ExchangeDeclareAsync(
            Sieve, ExchangeType.Direct, durable: true, autoDelete: false, arguments, cancellationToken: cancellation);
        await channel.ExchangeBindAsync(Drain, Sieve, RoutingKey, cancellationToken: cancellation);
        await channel.ExchangeBindAsync(Sieve, EveryEvent, "", cancellationToken: cancellation);
    }

    /// <summary>Removes version 1.0's binding, which sends every event to the Journal without the filter.</summary>
    public static Task RemoveBypassAsync(IChannel channel, CancellationToken cancellation) =>
        channel.ExchangeUnbindAsync(Reader, EveryEvent, "", cancellationToken: cancellation);
}
