using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace Orderflow.Chassis;

/// <summary>Blanks the properties marked <see cref="PersonalAttribute"/>, at any depth of records and lists.</summary>
internal static class PersonalFields
{
    private const BindingFlags OfInstances = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ConcurrentDictionary<Type, Member[]> Members = new();

    private static readonly Func<object, object> ShallowCopy =
        typeof(object).GetMethod(nameof(MemberwiseClone), OfInstances)!.CreateDelegate<Func<object, object>>();

    /// <summary>Returns a copy without personal data, or the very same value if it has none.</summary>
    public static T Erase<T>(T value) => (T)EraseValue(value)!;

    public static bool AreIn(Type type) => MembersOf(type) is not [];

    private static object? EraseValue(object? value) => value switch
    {
        null or string => value,
        IEnumerable list when ItemTypeOf(value.GetType()) is { } itemType => EraseItems(list, itemType),
        _ => EraseMembers(value),
    };

    private static object EraseItems(IEnumerable list, Type itemType)
    {
        var before = list.Cast<object?>().ToArray();
        var after = Array.ConvertAll(before, EraseValue);
        var isUnchanged = before.SequenceEqual(after, ReferenceEqualityComparer.Instance);
        return isUnchanged ? list : CreateList(list.GetType(), itemType, after);
    }

    private static object EraseMembers(object value)
    {
        object? copy = null;
        foreach (var member in MembersOf(value.GetType()))
        {
            var before = member.Field.GetValue(value);
            var after = member.Mark is null ? EraseValue(before) : member.Blank(before);
            if (!ReferenceEquals(before, after))
            {
                copy ??= ShallowCopy(value);
                member.Field.SetValue(copy, after);
            }
        }

        return copy ?? value;
    }

    private static Member[] MembersOf(Type type) => Members.GetOrAdd(type, static type => [.. Search(type, [])]);

    /// <summary>The properties that are marked, or that hold something which has a marked property.</summary>
    private static IEnumerable<Member> Search(Type type, Type[] enclosing)
    {
        if (type.Namespace?.StartsWith("System", StringComparison.Ordinal) == true || enclosing.Contains(type))
        {
            yield break;
        }

        foreach (var property in type.GetProperties(OfInstances))
        {
            var field = property.DeclaringType!.GetField($"<{property.Name}>k__BackingField", OfInstances);
            var mark = property.GetCustomAttribute<PersonalAttribute>();
            if (field is null && mark is not null)
            {
                throw new NotSupportedException(
                    $"{type.Name}.{property.Name} is marked [Personal], so it must be an automatic property.");
            }

            if (field is not null && (mark is not null || HoldsMarked(field.FieldType)))
            {
                var mayBeNull = new NullabilityInfoContext().Create(property).ReadState != NullabilityState.NotNull;
                yield return new(field, mark, mayBeNull);
            }
        }

        bool HoldsMarked(Type held) => Search(ItemTypeOf(held) ?? held, [.. enclosing, type]).Any();
    }

    private static Type? ItemTypeOf(Type type)
    {
        static bool IsSequence(Type face) =>
            face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IEnumerable<>);

        return type == typeof(string)
            ? null
            : type.GetInterfaces().Append(type).FirstOrDefault(IsSequence)?.GenericTypeArguments[0];
    }

    private static object CreateList(Type listType, Type itemType, object?[] items)
    {
        var array = Array.CreateInstance(itemType, items.Length);
        items.CopyTo(array, 0);
        var isList = listType == typeof(List<>).MakeGenericType(itemType);
        return isList ? Activator.CreateInstance(listType, [array])! : array;
    }

    /// <param name="Mark">Null if the member only holds something that is marked.</param>
    private sealed record Member(FieldInfo Field, PersonalAttribute? Mark, bool MayBeNull)
    {
        /// <summary>Returns the very same value if it is blank already.</summary>
        public object? Blank(object? value) => value switch
        {
            null or "" => value,
            string text when IsExempt(text) => value,
            string => MayBeNull ? null : "",
            IReadOnlyDictionary<string, string> pairs when pairs.Keys.All(IsExempt) => value,
            IReadOnlyDictionary<string, string> pairs => pairs.Where(pair => IsExempt(pair.Key)).ToDictionary(),
            _ when MayBeNull => null,
            IEnumerable list when ItemTypeOf(Field.FieldType) is { } itemType =>
                list.Cast<object>().Any() ? CreateList(Field.FieldType, itemType, []) : value,
            ValueType => DefaultUnlessEqual(value),
            _ => throw new NotSupportedException(
                $"{Field.DeclaringType!.Name} has a [Personal] {Field.FieldType.Name} that may not be null. "
                + "Mark the properties of that instead."),
        };

        private object? DefaultUnlessEqual(object value)
        {
            var blank = Activator.CreateInstance(Field.FieldType);
            return value.Equals(blank) ? value : blank;
        }

        private bool IsExempt(string text) =>
            Array.Exists(Mark!.Except, start => text.StartsWith(start, StringComparison.Ordinal));
    }
}
