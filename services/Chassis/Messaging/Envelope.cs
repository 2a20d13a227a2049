using System.Text.Json;
using System.Text.Json.Serialization;

namespace Orderflow.Chassis;

/// <summary>An event together with its id, its time, its cause and its trace.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial record Envelope
{
    public required Guid Id { get; init; }

    /// <summary>The event's name, such as <c>order.placed</c>.</summary>
    public required string Type { get; init; }

    /// <summary>MassTransit's name for the event's .NET type.</summary>
    public required string Contract { get; init; }

    public required Guid OrderId { get; init; }

    /// <summary>The service that published the event.</summary>
    public required string Source { get; init; }

    public required DateTimeOffset Time { get; init; }

    public Guid? CauseId { get; init; }

    /// <summary>The types of the events that led to this one. Their number is the event's depth.</summary>
    public IReadOnlyList<string> Chain { get; init; } = [];

    /// <summary>
    /// The events of the same order that come directly before this one. They are its cause, and whatever last changed
    /// the row that published it.
    /// </summary>
    public IReadOnlyList<Guid> Follows { get; init; } = [];

    public string? TraceParent { get; init; }

    /// <summary>Values that the event does not show, and that its publisher needs after a restore, as JSON.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Notes { get; init; }

    /// <summary>
    /// For an observer's own event type: the event without its personal data. The publisher supplies this, because no
    /// other service knows the type.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? ErasedData { get; init; }

    /// <summary>The event itself, as JSON.</summary>
    [JsonConverter(typeof(EmbeddedJson))]
    public required string Data { get; init; }

    public bool MayHavePersonalData() => ErasedData is not null || EventTypes.Personal.ContainsKey(Type);

    public Envelope WithoutPersonalData()
    {
        if (ErasedData is not null || !EventTypes.Personal.TryGetValue(Type, out var contract))
        {
            return this with { Data = ErasedData ?? Data, ErasedData = null };
        }

        try
        {
            var original = JsonSerializer.Deserialize(Data, contract, Json.Options);
            var erased = PersonalFields.Erase(original);
            return ReferenceEquals(erased, original)
                ? this
                : this with { Data = JsonSerializer.Serialize(erased, contract, Json.Options) };
        }
        catch (Exception error) when (error is JsonException or FormatException or OverflowException)
        {
            // Any part of an unreadable event may be personal, so only the order's id is kept.
            return this with { Data = JsonSerializer.Serialize(new { OrderId }, Json.Options) };
        }
    }

    /// <summary>Puts a new event into an envelope.</summary>
    internal static Envelope Around(
        IEvent fact, string source, DateTimeOffset now, Cause cause, IReadOnlyList<Guid> follows) => new()
        {
            Id = Guid.CreateVersion7(now),
            Type = EventTypes.NameOf(fact.GetType()),
            Contract = ContractNames.Of(fact.GetType()),
            OrderId = fact.OrderId,
            Source = source,
            Time = now,
            CauseId = cause.EventId,
            Chain = cause.Chain,
            Follows = follows,
            TraceParent = cause.EventParent,
            Data = JsonSerializer.Serialize(fact, fact.GetType(), Json.Options),
            ErasedData = ErasedDataOf(fact),
        };

    /// <summary>The <see cref="EventSerializer"/> of the service <paramref name="source"/>.</summary>
    internal static OutboxMessage Serialize(NewEvent newEvent, string source)
    {
        var envelope = Around(newEvent.Event, source, newEvent.Time, newEvent.Cause, newEvent.Follows) with
        {
            Notes = newEvent.Notes,
        };
        var body = envelope.ToBytes();
        if (body.Length > OutboxMessage.MaxBytes)
        {
            throw new RefusalException(new(
                StatusCodes.Status413PayloadTooLarge,
                $"The event {envelope.Type} would be larger than 11 MiB. Nothing was stored."));
        }

        return new(envelope.Id, envelope.Type, envelope.OrderId, envelope.Time, envelope.TraceParent, body);
    }

    private static string? ErasedDataOf(IEvent fact)
    {
        var isInContracts = fact.GetType().Assembly == typeof(IEvent).Assembly;
        if (isInContracts)
        {
            return null;
        }

        var erased = PersonalFields.Erase(fact);
        return ReferenceEquals(erased, fact) ? null : JsonSerializer.Serialize(erased, fact.GetType(), Json.Options);
    }
}
