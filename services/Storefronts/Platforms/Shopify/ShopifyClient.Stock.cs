using System.Text.Json;

namespace Orderflow.Storefronts;

public sealed partial class ShopifyClient
{
    private const int SkusPerSearch = 50;
    private const int LevelsPerWrite = 250;
    private const long MaxLevel = 1_000_000_000;

    private Location? _location;

    public async Task<IReadOnlyList<ShopStock>> ReadStockAsync(
        IReadOnlyList<string> skus, CancellationToken cancellation)
    {
        List<ShopStock> found = [];
        var location = (await GetLocationAsync(cancellation)).Id;
        foreach (var batch in skus.Chunk(SkusPerSearch))
        {
            var query = string.Join(" OR ", batch.Select(SearchTermFor));
            var (items, _) = await api.ListAsync(
                ShopifyQueries.Stock, "inventoryItems", after => new { query, location, after }, cancellation);

            // The search also returns SKUs that are only similar.
            var wanted = items.Where(item => item.Flag("tracked") == true && batch.Contains(item.Text("sku")));
            found.AddRange(wanted.SelectMany(item => item.List("inventoryLevel.quantities"), ToShopStock));
        }

        return found;
    }

    /// <summary>One stale or refused level fails its whole batch, so the others are then sent again.</summary>
    public async Task WriteStockAsync(IReadOnlyList<StockWrite> writes, CancellationToken cancellation)
    {
        var location = await GetLocationAsync(cancellation);
        List<JsonElement> refusals = [];
        var remaining = writes.ToList();
        while (remaining is not [])
        {
            var batch = remaining.Take(LevelsPerWrite).ToList();
            var errors = await SetLevelsAsync(batch, location.Id, cancellation);
            refusals.AddRange(errors.Where(error => error.Text("code") != "CHANGE_FROM_QUANTITY_STALE"));

            var failed = WritesNamedIn(errors, batch);
            remaining = [.. remaining.Except(failed is [] ? batch : failed)];
        }

        ThrowIfAny(refusals);
    }

    private static string SearchTermFor(string sku)
    {
        var escaped = sku
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"sku:\"{escaped}\"";
    }

    private static ShopStock ToShopStock(JsonElement item, JsonElement level) =>
        new(item.Text("id")!, item.Text("sku")!, (long)(level.Number("quantity") ?? 0));

    /// <summary>An error's <c>field</c> is a path into the request. Its number is an index into the batch.</summary>
    private static List<StockWrite> WritesNamedIn(List<JsonElement> errors, List<StockWrite> batch) => errors
        .SelectMany(error => error.List("field"))
        .Select(step => int.TryParse(step.Text(), out var index) ? batch.ElementAtOrDefault(index) : null)
        .OfType<StockWrite>()
        .ToList();

    /// <summary>Writes with compare-and-set, and returns Shopify's errors.</summary>
    private async Task<List<JsonElement>> SetLevelsAsync(
        List<StockWrite> batch, string locationId, CancellationToken cancellation)
    {
        var quantities = batch.Select(write => new
        {
            inventoryItemId = write.Current.Id,
            locationId,
            quantity = Math.Min(write.Available, MaxLevel),
            changeFromQuantity = write.Current.Available,
        });
        var input = new { name = "available", reason = "correction", quantities };
        var data = await api.QueryAsync(ShopifyQueries.SetStock, new { input, key = Guid.NewGuid() }, cancellation);
        return data.List("result.userErrors");
    }

    private async Task<Location> GetLocationAsync(CancellationToken cancellation) =>
        _location ??= await FindLocationAsync(cancellation);

    private async Task<Location> FindLocationAsync(CancellationToken cancellation)
    {
        bool IsWanted(JsonElement location) =>
            shop.StockLocation is null
            || shop.StockLocation.Equals(location.Text("name"), StringComparison.OrdinalIgnoreCase);

        var data = await api.QueryAsync(ShopifyQueries.Locations, new { }, cancellation);
        var found = data.List("locations.nodes").Find(IsWanted);
        return found.ValueKind == JsonValueKind.Object
            ? new(found.Text("id")!, found.Text("name")!)
            : throw new ShopException($"The shop has no location {shop.StockLocation}.");
    }

    private sealed record Location(string Id, string Name);
}
