using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Xml.Linq;
using MassTransit;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;

namespace Orderflow.Tests.EventContracts;

/// <summary>Writes the AsyncAPI document from the event records and their summaries.</summary>
internal static class AsyncApi
{
    public static readonly string File = Path.Combine(Repository.Root, "docs", "asyncapi.json");

    private static readonly XDocument Comments = XDocument.Load(Path.ChangeExtension(typeof(IEvent).Assembly.Location, "xml"));
    private static readonly JsonSerializerOptions Layout = new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Generate() => JsonSerializer.Serialize(new
    {
        asyncapi = "3.0.0",
        info = new
        {
            title = "Orderflow events",
            version = typeof(IEvent).Assembly.GetName().Version!.ToString(3),
            description = "Each event has a fanout exchange on RabbitMQ, and travels there as the `message` of a MassTransit envelope. "
                + "History, the stream and full webhooks carry the same JSON as the `data` of a CloudEvent, without the payment token. "
                + "An event may arrive twice, late, or before its cause. `make contracts` generates this document.",
            license = new { name = "Apache-2.0" },
        },
        defaultContentType = "application/vnd.masstransit+json",
        servers = new { broker = new { host = "127.0.0.1:18401", protocol = "amqp", description = "RabbitMQ, as `make up` starts it without Docker." } },
        channels = ForEachEvent(Channel),
        operations = ForEachEvent(type => new { action = "send", channel = Reference("channels", type) }),
        components = new { messages = ForEachEvent(Message), schemas = ForEachEvent(Schema) },
    }, Layout) + "\n";

    public static string? Summary(Type type) =>
        Comments.Descendants("member").SingleOrDefault(member => (string?)member.Attribute("name") == $"T:{type.FullName}")?.Element("summary") is { } summary
            ? string.Join(' ', string.Concat(summary.Nodes().Select(Markdown)).Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries))
            : null;

    private static string Markdown(XNode node) => node switch
    {
        XElement element => $"`{((string?)element.Attribute("cref"))?.Split('.')[^1] ?? element.Value}`",
        _ => ((XText)node).Value,
    };

    private static SortedDictionary<string, object> ForEachEvent(Func<Type, object> describe) =>
        new(EventTypes.Contracts.ToDictionary(EventTypes.NameOf, describe), StringComparer.Ordinal);

    private static JsonObject Reference(string section, Type type) => new() { ["$ref"] = $"#/{section}/{EventTypes.NameOf(type)}" };

    private static object Channel(Type type)
    {
        var name = $"{type.Namespace}:{type.Name}";
        return new
        {
            address = name,
            messages = new JsonObject { [EventTypes.NameOf(type)] = Reference("components/messages", type) },
            bindings = new { amqp = new { @is = "routingKey", exchange = new { name, type = "fanout", durable = true } } },
        };
    }

    private static object Message(Type type) => new
    {
        name = EventTypes.NameOf(type),
        title = type.Name,
        summary = Summary(type),
        correlationId = new { location = "$message.payload#/correlationId" },
        payload = new
        {
            type = "object",
            required = (string[])["messageId", "correlationId", "messageType", "sentTime", "message"],
            properties = new
            {
                messageId = new { type = "string", format = "uuid", description = "The same in every repeat." },
                correlationId = new { type = "string", format = "uuid", description = "The order." },
                initiatorId = new { type = (string[])["string", "null"], format = "uuid", description = "The event that caused this one." },
                messageType = new { type = "array", items = new { @enum = (string[])[MessageUrn.ForTypeString(type), MessageUrn.ForTypeString<IEvent>()] } },
                sentTime = new { type = "string", format = "date-time" },
                message = Reference("components/schemas", type),
            },
        },
    };

    private static JsonNode Schema(Type type)
    {
        var schema = EventSamples.Strict.GetJsonSchemaAsNode(type, new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Refine });
        return Inlined(schema)!;

        // The exporter refers to a type's first use by a path that holds only while the schema is a document of its own.
        JsonNode? Inlined(JsonNode? node) => node switch
        {
            JsonObject fields when (string?)fields["$ref"] is { } path => Inlined(path.Split('/').Skip(1).Aggregate(schema, (found, step) => found[step]!)),
            JsonObject fields => new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, Inlined(field.Value)))),
            _ => node?.DeepClone(),
        };
    }

    // The exporter cannot see through the converters of money and time.
    private static JsonNode Refine(JsonSchemaExporterContext context, JsonNode schema)
    {
        var optional = Nullable.GetUnderlyingType(context.TypeInfo.Type);
        var type = optional ?? context.TypeInfo.Type;
        JsonNode text = optional is null ? "string" : new JsonArray("string", "null");
        if (Summary(type) is { } summary)
        {
            schema["description"] = summary;
        }

        return type == typeof(decimal) ? new JsonObject { ["type"] = text, ["pattern"] = @"^-?[0-9]+(\.[0-9]+)?$" }
            : type == typeof(DateTimeOffset) ? new JsonObject { ["type"] = text, ["format"] = "date-time" }
            : schema;
    }
}
