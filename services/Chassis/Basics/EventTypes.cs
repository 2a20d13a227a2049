using System.Collections.Concurrent;
using System.Reflection;

namespace Orderflow.Chassis;

/// <summary>Maps event records to their names, such as <c>order.placed</c>, and back.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class EventTypes
{
    private static readonly ConcurrentDictionary<Type, string> Names = new();

    /// <summary>Every event in the contracts.</summary>
    public static IReadOnlyList<Type> Contracts { get; } = [.. In(typeof(IEvent).Assembly)];

    /// <summary>The events that have personal data, by name.</summary>
    internal static IReadOnlyDictionary<string, Type> Personal =>
        field ??= Contracts.Where(PersonalFields.AreIn).ToDictionary(NameOf);

    public static string NameOf(Type type) => Names.GetOrAdd(type, static type =>
        type.GetCustomAttribute<EventTypeAttribute>()?.Name
        ?? throw new InvalidOperationException($"{type.Name} needs an [EventType] attribute."));

    internal static bool IsAboutOrder(Type type) =>
        type.GetCustomAttribute<EventTypeAttribute>()?.IsAboutOrder != false;

    internal static IEnumerable<Type> In(Assembly assembly) =>
        assembly.GetExportedTypes().Where(type => type.IsDefined(typeof(EventTypeAttribute), inherit: false));
}
