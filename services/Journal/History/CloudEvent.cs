using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Journal;

/// <summary>An event as it leaves the system: CloudEvents 1.0 JSON, with four extensions.</summary>
public sealed record CloudEvent(
    string Specversion,
    Guid Id,
    string Source,
    string Type,
    Guid Subject,
    DateTimeOffset Time,
    string Datacontenttype,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Cursor,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Guid? Causationid,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Traceparent,
    int Depth,
    JsonElement Data)
{
    public static CloudEvent Of(StoredEvent stored) =>
        Of(stored.Envelope) with { Cursor = stored.Cursor.ToString(CultureInfo.InvariantCulture) };

    public static CloudEvent Of(Envelope envelope) => new(
        Specversion: "1.0",
        envelope.Id,
        Source: $"/orderflow/{envelope.Source}",
        envelope.Type,
        Subject: envelope.OrderId,
        envelope.Time,
        Datacontenttype: "application/json",
        Cursor: null,
        Causationid: envelope.CauseId,
        envelope.TraceParent,
        Depth: envelope.Chain.Count,
        Data: JsonElement.Parse(envelope.Data));
}
