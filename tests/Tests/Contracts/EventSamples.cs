using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Orderflow.Chassis;
using Orderflow.Harness;

namespace Orderflow.Tests.EventContracts;

/// <summary>Every shape that an event has had, as contracts/samples/<c>name.N.json</c>. History and queues hold the old ones for good.</summary>
internal static class EventSamples
{
    public static readonly string Folder = Path.Combine(Repository.Root, "contracts", "samples");

    /// <summary>The wire's dialect, refusing a missing field that has no default and a null where none is declared.</summary>
    public static readonly JsonSerializerOptions Strict = new(Json.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
        NewLine = "\n",
    };

    /// <summary>Oldest first.</summary>
    public static List<string> Files(Type type) => [.. Enumerable.Range(1, 999).Select(number => FileOf(type, number)).TakeWhile(File.Exists)];

    public static JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(file))!;

    public static JsonNode Rewritten(JsonNode sample, Type type) => JsonSerializer.SerializeToNode(sample.Deserialize(type, Strict), type, Strict)!;

    /// <summary>Adds a sample for an event that is new or has a new shape. It never changes a stored one.</summary>
    public static void Extend(Type type)
    {
        var files = Files(type);
        var latest = files.Count == 0 ? null : Read(files[^1]);
        var current = latest is null ? JsonSerializer.SerializeToNode(Example(type, type.Name), type, Strict)! : Rewritten(latest, type);
        if (!JsonNode.DeepEquals(latest, current))
        {
            File.WriteAllText(FileOf(type, files.Count + 1), current.ToJsonString(Strict) + "\n");
        }
    }

    private static string FileOf(Type type, int number) => Path.Combine(Folder, $"{EventTypes.NameOf(type)}.{number}.json");

    private static object Example(Type type, string field) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var plain when plain == typeof(string) => field switch
        {
            "Currency" => "GBP",
            "Country" => "GB",
            "Email" => "buyer@example.com",
            _ => $"example {JsonNamingPolicy.CamelCase.ConvertName(field)}",
        },
        var plain when plain == typeof(Guid) => Guid.Parse("019b0000-0000-7000-8000-000000000001"),
        var plain when plain == typeof(decimal) => 7.50m,
        var plain when plain == typeof(DateTimeOffset) => new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.Zero),
        { IsPrimitive: true } plain => Convert.ChangeType(1, plain, null),
        { IsGenericType: true, GenericTypeArguments: [var item] } => ListOfOne(item, field),
        var record => Activator.CreateInstance(record, [.. record.GetConstructors().Single().GetParameters().Select(part => Example(part.ParameterType, part.Name!))])!,
    };

    private static Array ListOfOne(Type item, string field)
    {
        var list = Array.CreateInstance(item, 1);
        list.SetValue(Example(item, field), 0);
        return list;
    }
}
