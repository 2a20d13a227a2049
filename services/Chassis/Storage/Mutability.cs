using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Orderflow.Chassis;

/// <summary>Tells from a type whether code could change one of its values in place, at any depth.</summary>
internal static class Mutability
{
    private static readonly ConcurrentDictionary<Type, bool> Known = new();

    private static readonly Type[] ReadOnlyCollections =
    [
        typeof(IEnumerable<>), typeof(IReadOnlyCollection<>), typeof(IReadOnlyList<>),
        typeof(IReadOnlySet<>), typeof(IReadOnlyDictionary<,>),
    ];

    public static bool IsMutable(Type type) => Known.GetOrAdd(type, static type => IsMutable(type, visited: []));

    private static bool IsMutable(Type type, HashSet<Type> visited)
    {
        if (type == typeof(string) || !visited.Add(type))
        {
            return false;
        }

        if (type.IsValueType || IsReadOnlyCollection(type))
        {
            return type.GenericTypeArguments.Any(item => IsMutable(item, visited));
        }

        if (type == typeof(object) || type.IsAssignableTo(typeof(IEnumerable)))
        {
            return true;
        }

        return type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Any(property => HasSetter(property) || IsMutable(property.PropertyType, visited));
    }

    private static bool IsReadOnlyCollection(Type type) =>
        type.IsGenericType
        && (ReadOnlyCollections.Contains(type.GetGenericTypeDefinition())
            || type.Namespace == "System.Collections.Immutable");

    // The compiler marks an init accessor with IsExternalInit.
    private static bool HasSetter(PropertyInfo property) =>
        property.SetMethod is { } setter
        && !setter.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit));
}
