using System.Text.Json;
using System.Text.Json.Nodes;

namespace Orderflow.Tests.Shops;

internal static class PayloadEdits
{
    /// <summary>
    /// The payload with the values that <paramref name="edits"/> gives for its paths, such as
    /// <c>"line_items.0.price"</c>. A path that ends in an index adds to that list.
    /// </summary>
    public static JsonElement Edited(string payload, string edits)
    {
        var root = JsonNode.Parse(payload)!;
        foreach (var (path, value) in JsonNode.Parse($"{{{edits}}}")!.AsObject())
        {
            var steps = path.Split('.');
            var parent = steps[..^1].Aggregate(
                root, (node, step) => node is JsonArray ? node[int.Parse(step, null)]! : node[step]!);
            if (parent is JsonArray list)
            {
                list.Insert(int.Parse(steps[^1], null), value?.DeepClone());
            }
            else
            {
                parent[steps[^1]] = value?.DeepClone();
            }
        }

        return JsonSerializer.SerializeToElement(root);
    }
}
