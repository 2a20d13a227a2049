using Orderflow.Contracts;

namespace Orderflow.Harness;

/// <summary>An event that is declared neither in the contracts nor in the observer that publishes it.</summary>
[EventType("test.from_a_library")]
public sealed record LibraryEvent(Guid OrderId) : IEvent;
