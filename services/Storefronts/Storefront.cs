namespace Orderflow.Storefronts;

public enum ShopKind { Shopify, Woocommerce }

/// <summary>
/// The login for a shop's API. For Shopify it is an app's id and secret, or an access token with no <c>Id</c>.
/// For WooCommerce it is the consumer key and the consumer secret.
/// </summary>
public sealed record Credentials(string? Id, string Secret)
{
    /// <summary>
    /// When these credentials replaced earlier ones. A sync before this time does not show that they work.
    /// It is null for the credentials that the shop was connected with.
    /// </summary>
    public DateTimeOffset? ChangedAt { get; init; }

    public override string ToString() => nameof(Credentials);
}

/// <summary>
/// A connected shop. Its id is derived from its name, so a shop that is connected again keeps its webhook URL.
/// </summary>
public sealed record Storefront(
    Guid Id,
    ShopKind Kind,
    string Name,
    string Url,
    string WebhookSecret,
    Credentials? Credentials,
    DateTimeOffset ConnectedAt) : Row
{
    public const string RestoreAdvice =
        "Shops that were connected or changed at that time are lost. Check them under Storefronts. "
        + "One with no credentials must send its webhooks again.";

    public override object Key => Id;

    public bool WriteStock { get; init; } = true;

    /// <summary>The name of the Shopify location that gets our stock. Null means the shop's first location.</summary>
    public string? StockLocation { get; init; }

    public static Guid IdOf(string name) => Ids.Of($"storefront {name.ToLowerInvariant()}");

    /// <summary>Whether the two storefronts are equal, apart from their timestamps.</summary>
    public bool HasSettingsOf(Storefront other) => WithoutTimes() == other.WithoutTimes();

    public override string ToString() => Name;

    private Storefront WithoutTimes() => this with
    {
        ConnectedAt = default,
        Credentials = Credentials is null ? null : Credentials with { ChangedAt = null },
    };
}
