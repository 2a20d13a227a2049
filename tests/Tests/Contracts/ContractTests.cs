using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NJsonSchema;
using Orderflow.Chassis;
using Orderflow.Contracts;

namespace Orderflow.Tests.EventContracts;

/// <summary>`make contracts` runs these with UPDATE_CONTRACTS=true, which first rewrites the document and adds missing samples.</summary>
public sealed class ContractTests
{
    static ContractTests()
    {
        if (Environment.GetEnvironmentVariable("UPDATE_CONTRACTS") == "true")
        {
            File.WriteAllText(AsyncApi.File, AsyncApi.Generate());
            EventTypes.Contracts.ToList().ForEach(EventSamples.Extend);
        }
    }

    public static TheoryData<string> Events => [.. EventTypes.Contracts.Select(EventTypes.NameOf)];

    [Fact]
    public void The_asyncapi_document_matches_the_code() =>
        Assert.True(File.ReadAllText(AsyncApi.File) == AsyncApi.Generate(), "docs/asyncapi.json differs from the events. Run: make contracts");

    [Fact]
    public void Every_event_has_a_name_and_a_summary() =>
        Assert.All(typeof(IEvent).Assembly.GetExportedTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IEvent))), type =>
        {
            Assert.Matches(@"^[a-z_]+\.[a-z_]+$", EventTypes.NameOf(type));
            Assert.NotNull(AsyncApi.Summary(type));
        });

    [Fact]
    public void No_sample_has_lost_its_event() =>
        Assert.Empty(Directory.GetFiles(EventSamples.Folder).Except(EventTypes.Contracts.SelectMany(EventSamples.Files)));

    [Theory]
    [MemberData(nameof(Events))]
    public void The_newest_sample_is_what_the_code_writes(string name)
    {
        var sample = Newest(name);
        var written = EventSamples.Rewritten(sample, TypeOf(name));

        Assert.True(JsonNode.DeepEquals(sample, written), $"{name} differs from its newest sample. Run: make contracts\n{written}");
    }

    [Theory]
    [MemberData(nameof(Events))]
    public void Every_stored_sample_is_read_with_nothing_lost(string name) => Assert.All(EventSamples.Files(TypeOf(name)), file =>
    {
        var sample = EventSamples.Read(file);
        Assert.Empty(Values(sample).Except(Values(EventSamples.Rewritten(sample, TypeOf(name)))));
    });

    [Theory]
    [MemberData(nameof(Events))]
    public async Task What_goes_on_the_wire_fits_the_document(string name)
    {
        var fact = (IEvent)Newest(name).Deserialize(TypeOf(name), EventSamples.Strict)!;
        var wire = Encoding.UTF8.GetString(Envelope.Around(fact, "test", DateTimeOffset.UtcNow, Cause.Command(), []).ToBytes());
        var components = EventSamples.Read(AsyncApi.File)["components"]!;
        var payload = components["messages"]![name]!["payload"]!;
        payload["properties"]!["message"] = components["schemas"]![name]!.DeepClone();

        var schema = await JsonSchema.FromJsonAsync(payload.ToJsonString(), TestContext.Current.CancellationToken);

        Assert.Empty(schema.Validate(wire));
    }

    private static Type TypeOf(string name) => EventTypes.Contracts.Single(type => EventTypes.NameOf(type) == name);

    private static JsonNode Newest(string name)
    {
        var files = EventSamples.Files(TypeOf(name));
        Assert.True(files.Count > 0, $"{name} has no sample. Run: make contracts");
        return EventSamples.Read(files[^1]);
    }

    private static IEnumerable<string> Values(JsonNode? node, string path = "") => node switch
    {
        JsonObject fields => fields.SelectMany(field => Values(field.Value, $"{path}/{field.Key}")),
        JsonArray items => items.SelectMany((item, index) => Values(item, $"{path}/{index}")),
        _ => [$"{path} = {node?.ToJsonString()}"],
    };
}
