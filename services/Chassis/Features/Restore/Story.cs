using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>
/// All the events of one order, oldest first. After a restore, Chassis passes this to the function that you gave to
/// <see cref="ServiceBuilder.Recall"/>, so that the function can rebuild the order's row.
/// </summary>
public sealed class Story
{
    // An event's id is a version 7 UUID. Its first twelve hex digits are the time in milliseconds.
    private const int TimeDigits = 12;

    private readonly IReadOnlyList<Envelope> _events;

    internal Story(IReadOnlyList<Envelope> events, IReadOnlyList<IEvent> missed)
    {
        _events = events;
        Missed = missed;
    }

    public Guid OrderId => _events[0].OrderId;

    public string? TraceId => TraceLinks.IdOf(_events[0].TraceParent);

    /// <summary>The events that this service has published, but that its restored row does not reflect.</summary>
    public IReadOnlyList<IEvent> Missed { get; }

    /// <summary>Returns the order's events of one type, whichever service published them.</summary>
    public IEnumerable<TEvent> All<TEvent>() where TEvent : IEvent =>
        AllWithTimes<TEvent>().Select(timed => timed.Event);

    /// <summary>Returns the order's events of one type, each with the time at which it happened.</summary>
    public IEnumerable<(TEvent Event, DateTimeOffset Time)> AllWithTimes<TEvent>() where TEvent : IEvent => _events
        .Where(envelope => envelope.Type == EventTypes.NameOf(typeof(TEvent)))
        .Select(envelope => (JsonSerializer.Deserialize<TEvent>(envelope.Data, Json.Options)!, envelope.Time));

    /// <summary>Returns the values of one type that decisions have put into <see cref="Outcome.Notes"/>.</summary>
    public IEnumerable<TNote> Notes<TNote>() => _events.SelectMany(envelope => Note.Read<TNote>(envelope.Notes));

    internal static Story For(ServiceInfo service, IReadOnlyList<Envelope> events, OrderRow? row)
    {
        var orderEventTypes = service.EventTypes.Where(EventTypes.IsAboutOrder);
        var missed = FindMissed(service, events, row)
            .Join(orderEventTypes, envelope => envelope.Type, EventTypes.NameOf, Deserialize);
        return new(events, [.. missed]);
    }

    private static List<Envelope> FindMissed(ServiceInfo service, IReadOnlyList<Envelope> events, OrderRow? row)
    {
        var ownEvents = events.Where(envelope => envelope.Source == service.Name).ToList();

        // A row's trail starts with the last event that the row published. If the row has published none, the trail
        // starts with the first event that it handled.
        if (row?.Trail is not [var lastKnown, ..])
        {
            return ownEvents;
        }

        if (events.Any(envelope => envelope.Id == lastKnown))
        {
            var firstMissed = ownEvents.FindIndex(envelope => envelope.Id == lastKnown) + 1;
            return ownEvents[firstMissed..];
        }

        // The history does not have that event yet, so only the times in the ids can be compared.
        return ownEvents.FindAll(envelope => IsLater(envelope.Id, lastKnown));
    }

    private static bool IsLater(Guid id, Guid other) =>
        string.CompareOrdinal($"{id:N}", 0, $"{other:N}", 0, TimeDigits) > 0;

    private static IEvent Deserialize(Envelope envelope, Type type) =>
        (IEvent)JsonSerializer.Deserialize(envelope.Data, type, Json.Options)!;
}
