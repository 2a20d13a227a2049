using System.Text.Json;

namespace Orderflow.Storefronts;

/// <summary>A shop did not answer, or refused. The message is fit to show to staff.</summary>
public sealed class ShopException(string message) : Exception(Errors.Clean(message));

public sealed record OrderVersion(string Id, DateTimeOffset UpdatedAt);

/// <summary>What differs between the platforms before a shop is called.</summary>
public interface IPlatform
{
    /// <summary>It holds the HMAC-SHA256 of the body, in base64.</summary>
    string SignatureHeader { get; }

    /// <summary>The key of that signature.</summary>
    string SigningKey(string secret);

    /// <summary>The order that a signed webhook tells of, given the copy that is stored under its id. Null for any other news.</summary>
    ShopOrder? Read(JsonElement payload, IHeaderDictionary headers, Func<string, ShopOrder?> stored);

    IShopClient Connect(Storefront shop, Credentials credentials, ShopHttp http);
}

/// <summary>One shop's API. Every method throws <see cref="ShopException"/> if the shop fails, and may be called again.</summary>
public interface IShopClient
{
    /// <summary>Tries what the other calls need, and changes nothing. Returns a sentence about what it found.</summary>
    Task<string> TestAsync(CancellationToken cancellation);

    Task<IReadOnlyList<OrderVersion>> ChangesAsync(DateTimeOffset since, CancellationToken cancellation);

    /// <summary>Null if it has been deleted.</summary>
    Task<ShopOrder?> ReadOrderAsync(string id, CancellationToken cancellation);

    /// <summary>Adds those of the parcels that the shop lacks.</summary>
    Task FulfilAsync(ShopOrder order, IReadOnlyList<ShopParcel> parcels, bool isComplete, CancellationToken cancellation);

    Task<IReadOnlyList<Listing>> ReadStockAsync(IReadOnlyList<string> skus, CancellationToken cancellation);

    /// <summary>A sale since a listing was read stays taken off, or leaves that listing unwritten.</summary>
    Task WriteStockAsync(IReadOnlyList<StockWrite> writes, CancellationToken cancellation);
}
