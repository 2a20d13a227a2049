namespace Orderflow.Contracts;

/// <summary>A fact about one order. It may arrive twice, late, or before its cause.</summary>
public interface IEvent
{
    Guid OrderId { get; }
}

/// <summary>The name that an event goes by outside .NET, such as <c>order.placed</c>.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class EventTypeAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}
