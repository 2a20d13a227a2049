using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>Why a decision is being made. Its events and intents inherit this.</summary>
/// <param name="EventId">The event that was heard, or null for a request or a deadline.</param>
/// <param name="OrderId">The order that the event was about.</param>
/// <param name="Chain">The types of the events that led here, the first cause first.</param>
/// <param name="TraceParent">The span that the consequences hang under.</param>
internal sealed record Cause(Guid? EventId, Guid? OrderId, IReadOnlyList<string> Chain, string? TraceParent)
{
    public static Cause Command() => new(null, null, [], Activity.Current?.Id);
}
