using System.Diagnostics;

namespace Orderflow.Chassis;

/// <summary>Why a decision is being made. Its events and intents inherit this.</summary>
/// <param name="EventId">The event that was heard, or null for a request or a deadline.</param>
/// <param name="OrderId">The order that the event was about.</param>
/// <param name="Chain">The types of the events that led here, the first cause first.</param>
/// <param name="TraceParent">The span that the consequences hang under.</param>
internal sealed record Cause(Guid? EventId, Guid? OrderId, IReadOnlyList<string> Chain, string? TraceParent)
{
    private const int MaxDepth = 32;

    public static Cause Command() => new(null, null, [], Activity.Current?.Id);

    /// <summary>Stops observers that trigger each other without end.</summary>
    public void CheckDepth(IReadOnlyList<IEvent> effects)
    {
        if (effects.Count > 0 && Chain.Count > MaxDepth)
        {
            throw new InvalidOperationException(
                $"A chain of events deeper than {MaxDepth} was stopped: {string.Join(" > ", Chain)} > {EventTypes.NameOf(effects[0].GetType())}");
        }
    }
}
