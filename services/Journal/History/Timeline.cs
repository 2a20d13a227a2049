namespace Orderflow.Journal;

/// <summary>The events of one order that the Journal has received.</summary>
/// <param name="Id">The order's id.</param>
/// <param name="Recorded">The ids of the events that are in the history.</param>
/// <param name="Early">The events that arrived before an event that they follow, and wait for it.</param>
public sealed record Timeline(Guid Id, Guid[] Recorded, IReadOnlyList<EarlyEvent> Early) : Row
{
    public override object Key => Id;

    public bool Contains(Guid eventId) =>
        Recorded.Contains(eventId) || Early.Any(early => early.Envelope.Id == eventId);

    public Timeline WithoutPersonalData() => this with
    {
        Early = [.. Early.Select(early => early with { Envelope = early.Envelope.WithoutPersonalData() })],
    };
}

/// <summary>An event that waits for its causes. <c>HeardAt</c> is when the Journal received it.</summary>
public sealed record EarlyEvent(Envelope Envelope, DateTimeOffset HeardAt);
