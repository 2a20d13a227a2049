namespace Orderflow.Storefronts;

/// <summary>A product or a variant in a shop that counts its stock.</summary>
public sealed record Listing(string Id, string Sku, long Available);

public sealed record StockWrite(Listing Listing, long Available);

/// <param name="ForSale">What is available here, less what any shop has sold and Inventory has yet to reserve.</param>
/// <param name="WasReleased">The shop has given units back since its figure was first read.</param>
public sealed record StockFigure(long ForSale, bool WasReleased)
{
    /// <summary>
    /// The shop's figure was <paramref name="first"/> at a moment up to which all its orders are known, and is <paramref name="now"/>.
    /// A fall between them is a sale that may be unheard. Units that came back could hide one, so then nothing is added.
    /// Shopify takes no negative figure, so one that would stay negative is left.
    /// </summary>
    public long ToWrite(long first, long now) => (ForSale - Math.Max(0, first - now)) switch
    {
        < 0 => Math.Min(0, now),
        var figure => WasReleased ? Math.Min(figure, now) : figure,
    };
}
