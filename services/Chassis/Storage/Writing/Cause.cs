using System.Diagnostics;
using System.Text.Json.Serialization;

namespace Orderflow.Chassis;

/// <summary>Why a decision is being made. Its events and intents inherit this.</summary>
/// <param name="EventId">The event that is being handled, or null for a request or a deadline.</param>
/// <param name="OrderId">The order that the event was about.</param>
/// <param name="Chain">The types of the events that led here, the first cause first.</param>
/// <param name="TraceParent">The parent span of the commit and of the outside calls.</param>
internal sealed record Cause(Guid? EventId, Guid? OrderId, IReadOnlyList<string> Chain, string? TraceParent)
{
    private const int MaxDepth = 32;

    /// <summary>
    /// The span that placed the order, where that is not <see cref="TraceParent"/> itself. All of an order's events are
    /// published under it, so that the trace reads as a list of events and does not grow deeper with each step.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? OrderSpan { get; init; }

    /// <summary>The parent span of the events that the decision publishes.</summary>
    [JsonIgnore]
    public string? EventParent => OrderSpan ?? TraceParent;

    public static Cause Command() => new(null, null, [], Activity.Current?.Id);

    /// <summary>The same cause, with all of its consequences under another span.</summary>
    public Cause Under(string? span) => this with { TraceParent = span, OrderSpan = null };

    /// <summary>Stops observers that trigger each other without end.</summary>
    public void CheckDepth(IReadOnlyList<IEvent> effects)
    {
        if (effects.Count > 0 && Chain.Count > MaxDepth)
        {
            var chain = string.Join(" > ", Chain.Append(EventTypes.NameOf(effects[0].GetType())));
            throw new InvalidOperationException($"A chain of events deeper than {MaxDepth} was stopped: {chain}");
        }
    }
}
