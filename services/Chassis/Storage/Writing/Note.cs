using System.Text.Json;

namespace Orderflow.Chassis;

/// <summary>
/// One of <see cref="Outcome.Notes"/>. It is stored under its type's name, so a rename makes old notes unreadable.
/// </summary>
internal sealed record Note(string Type, object Value)
{
    public static string? Write(IReadOnlyList<object> notes) => notes is []
        ? null
        : JsonSerializer.Serialize(notes.Select(note => new Note(note.GetType().Name, note)), Json.Options);

    public static IEnumerable<T> Read<T>(string? text)
    {
        var notes = text is null ? [] : JsonSerializer.Deserialize<Note[]>(text, Json.Options)!;
        return notes
            .Where(note => note.Type == typeof(T).Name)
            .Select(note => ((JsonElement)note.Value).Deserialize<T>(Json.Options)!);
    }
}
