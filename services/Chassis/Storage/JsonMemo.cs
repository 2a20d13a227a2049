using System.Collections.Concurrent;
using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>
/// A cache of the immutable values that were recently written as long JSON. An order's lines are read back several
/// times within a second, and comparing their text costs far less than parsing it. The text is the key, so an entry
/// cannot be stale.
/// </summary>
internal static class JsonMemo
{
    private const int ShortestWorthKeeping = 256;
    private const int CharactersKept = 1_500_000;

    // When the current generation is full it becomes the previous one, and the previous one is dropped.
    private static ConcurrentDictionary<(Type, string), object> _current = new();
    private static ConcurrentDictionary<(Type, string), object> _previous = new();
    private static int _characters;

    public static string Write(object? value, Type type)
    {
        var text = JsonSerializer.Serialize(value, type, Json.Options);
        if (text.Length is < ShortestWorthKeeping or >= CharactersKept || Mutability.IsMutable(type))
        {
            return text;
        }

        if (Interlocked.Add(ref _characters, text.Length) > CharactersKept)
        {
            _previous = _current;
            _current = new();
            _characters = text.Length;
        }

        _current[(type, text)] = value!;
        return text;
    }

    public static T Read<T>(string text)
    {
        var key = (typeof(T), text);
        if (text.Length >= ShortestWorthKeeping
            && (_current.TryGetValue(key, out var value) || _previous.TryGetValue(key, out value)))
        {
            return (T)value;
        }

        return JsonSerializer.Deserialize<T>(text, Json.Options)!;
    }
}
