namespace Orderflow.Inventory;

/// <summary>The order in which the kinds of stock file are tried. The first that fits is taken.</summary>
internal static class StockLayouts
{
    public static readonly Layout[] All =
    [
        .. StockColumns.ShopifyRows,

        // These have our own headings too, so they come first.
        EtsyLayouts.ByHeadings,
        EtsyLayouts.Translated,
        AmazonLayouts.InventoryReport,
        StockColumns.Own,

        StockColumns.ShopifyProducts,
        StockColumns.ShopifyProductsUncounted,
        StockColumns.ShopifyLocations,
        .. StockColumns.WooCommerce,
        WooCommerceLayouts.Translated,
        StockColumns.Till,
        StockColumns.Square,
        StockColumns.Loyverse,
        AmazonLayouts.Listings,
        AmazonLayouts.FbaInventory,
        WooCommerceLayouts.Unclear,
    ];

    /// <summary>
    /// The layouts that format 2 knew. It also accepted some of the other files, which it read as our own layout or
    /// as a till's.
    /// </summary>
    public static readonly Layout[] OfFormat2 =
        [.. All.Where(layout => layout.Name is not ("etsy" or "amazon") && layout.FindColumns is null)];
}
