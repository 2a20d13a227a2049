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
    public static CloudEvent Of(StoredEvent stored) => Of(stored.Envelope) with { Cursor = stored.Cursor.ToString(CultureInfo.InvariantCulture) };

    public static CloudEvent Of(Envelope envelope) => new(
        "1.0", envelope.Id, $"/orderflow/{envelope.Source}", envelope.Type, envelope.OrderId, envelope.Time, "application/json",
        Cursor: null, envelope.CauseId, envelope.TraceParent, envelope.Chain.Count, JsonElement.Parse(envelope.Data));
}
