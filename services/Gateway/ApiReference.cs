using System.Text.Json.Nodes;
using Scalar.AspNetCore;

namespace Orderflow.Gateway;

/// <summary>Merges the services' OpenAPI documents into one, and serves a page that shows it.</summary>
public static class ApiReference
{
    private const string DocumentPath = "/openapi.json";

    private const string HealthOperations = """
        {
          "get": {
            "tags": ["System"],
            "summary": "Ask whether every service is ready",
            "description": "For: anyone.",
            "security": [],
            "responses": {
              "200": { "description": "All are ready" },
              "503": { "description": "`notReady` names those that are not" }
            }
          }
        }
        """;

    private const string WorkHealthOperations = """
        {
          "get": {
            "tags": ["System"],
            "summary": "Ask whether work is moving",
            "description": "For: anyone.",
            "security": [],
            "responses": {
              "200": { "description": "It is" },
              "503": { "description": "`notReady` and `stalled` say where it is not" }
            }
          }
        }
        """;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    public static void MapApiReference(this IEndpointRouteBuilder app)
    {
        app.MapGet(DocumentPath, MergeAsync).Untraced();
        app.MapScalarApiReference("/docs", ConfigurePage).Untraced();
    }

    private static void ConfigurePage(ScalarOptions page) => page
        .WithTitle("Orderflow API")
        .WithOpenApiRoutePattern(DocumentPath)
        .DisableDefaultFonts()
        .DisableTelemetry()
        .DisableAgent();

    private static async Task<JsonObject> MergeAsync(Backends backends)
    {
        var documents = await Task.WhenAll(backends.All.Select(backend => backend.TryGetAsync(DocumentPath, Timeout)));
        var paths = new JsonObject();
        var schemas = new JsonObject();
        foreach (var document in documents.OfType<string>().Select(text => JsonNode.Parse(text)))
        {
            Copy(document?["paths"], paths);
            Copy(document?["components"]?["schemas"], schemas);
        }

        paths["/health"] = JsonNode.Parse(HealthOperations);
        paths["/health/work"] = JsonNode.Parse(WorkHealthOperations);

        var missing = backends.All.Where((_, index) => documents[index] is null).Select(each => each.Name).ToList();
        var description = "The back office behind a shop's checkout.";
        if (missing is not [])
        {
            description += $" Not answering, and so missing here: {string.Join(", ", missing)}.";
        }

        var securitySchemes = JsonNode.Parse("""{ "key": { "type": "http", "scheme": "bearer" } }""");
        return new()
        {
            ["openapi"] = "3.1.1",
            ["info"] = new JsonObject { ["title"] = "Orderflow", ["version"] = "1", ["description"] = description },
            ["paths"] = paths,
            ["components"] = new JsonObject { ["schemas"] = schemas, ["securitySchemes"] = securitySchemes },
            ["security"] = JsonNode.Parse("""[{ "key": [] }]"""),
        };
    }

    private static void Copy(JsonNode? from, JsonObject to)
    {
        foreach (var (name, value) in from?.AsObject() ?? [])
        {
            to[name] = value?.DeepClone();
        }
    }
}
