namespace Orderflow.Contracts;

/// <summary>A fact about one order. It may arrive twice, late, or before its cause.</summary>
public interface IEvent
{
    /// <summary>The order's id. An event that is not about an order has a unique id of its own here.</summary>
    Guid OrderId { get; }
}

/// <summary>The event's name outside .NET, such as <c>order.placed</c>.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class EventTypeAttribute(string name) : Attribute
{
    public string Name { get; } = name;

    /// <summary>False for an event that is not a step of an order, such as one about a SKU or a location.</summary>
    public bool IsAboutOrder { get; init; } = true;
}
