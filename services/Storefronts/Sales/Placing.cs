using System.Text.Json.Serialization;

namespace Orderflow.Storefronts;

public sealed record PlacingLine(string? Sku, string? Description, int Quantity, decimal UnitPrice, bool RequiresShipping);

public sealed record PlacingPayment(string Method);

/// <summary>The body of POST /orders for a shop's order, or for what was added to it.</summary>
public sealed record Placing(string Reference, string Currency, IReadOnlyList<PlacingLine> Lines, decimal Total, IReadOnlyDictionary<string, string> Metadata)
{
    // Their ids are in the order's metadata, which takes 50 values of 500 characters.
    public const int MaxLines = 900;
    private const int IdsInAValue = 20;

    public Customer? Customer { get; init; }
    public Address? ShipTo { get; init; }
    public string? Note { get; init; }
    public string? Delivery { get; init; }
    public string? ShippingMethod { get; init; }
    public decimal ShippingAmount { get; init; }
    public decimal TaxAmount { get; init; }
    public decimal DiscountAmount { get; init; }
    public bool PricesIncludeTax { get; init; }
    public DateTimeOffset OrderedAt { get; init; }
    public bool Notify { get; init; }

    /// <summary>It is paid for, so a shortage must not cancel it.</summary>
    public bool Backorder { get; init; } = true;

    public PlacingPayment Payment { get; init; } = new(OrderPlaced.ExternalPayment);

    [JsonIgnore]
    public IEnumerable<string> Skus => Lines.Select(line => line.Sku).OfType<string>().Distinct();

    public static string ReferenceOf(Storefront shop, ShopOrder order, int number) => $"{shop.Name}:{order.Number}{(number == 1 ? "" : $"+{number}")}";

    /// <summary>Its total is what the shop's has over our earlier orders', to the minor unit.</summary>
    /// <param name="isHandedOver">The shop has done so itself, as at its till, and the units only have to leave our stock.</param>
    public static Placing Of(Storefront shop, ShopOrder order, IReadOnlyList<ShopLine> units, IReadOnlyList<OurOrder> earlier, bool isHandedOver)
    {
        var (currency, isWhole) = (Chassis.Currency.Of(order.Currency), earlier.All(other => other.Status == "cancelled"));
        List<PlacingLine> lines = [.. units.Select(line => new PlacingLine(
            line.UnitPrice < 0 ? null : line.Sku, line.Description ?? line.Sku ?? "Item", (int)Math.Min(line.Quantity, int.MaxValue), Math.Round(line.UnitPrice, 8), line.RequiresShipping))];

        // WooCommerce shows a raised price as a negative discount, and a negative fee can make the tax negative.
        decimal Part(decimal amount) => isWhole ? currency.Round(Math.Max(0, amount)) : 0;
        var (shipping, tax, discount) = (Part(order.Shipping), Part(order.Tax), Part(order.Discount));
        var total = currency.Round(Math.Max(0, order.Total - earlier.Sum(other => other.Owed)));
        var listed = lines.Sum(line => currency.Round(line.Quantity * line.UnitPrice)) + shipping + (order.PricesIncludeTax ? 0 : tax);

        // Rounding is within what Orders allows. More is a discount or a charge that the shop's parts do not show, such as a duty.
        if (Math.Abs(listed - discount - total) > lines.Count * new decimal(1, 0, 0, isNegative: false, (byte)currency.Decimals))
        {
            lines.AddRange(total > listed ? [new(null, "Other charges", 1, total - listed, RequiresShipping: false)] : []);
            discount = Math.Max(0, listed - total);
        }

        Dictionary<string, string> metadata = new() { ["storefront"] = shop.Name, ["platform"] = Json.Name(shop.Kind), [OurOrder.ShopOrderKey] = order.Id };
        foreach (var (index, ids) in units.Select(line => line.Id).Chunk(IdsInAValue).Index())
        {
            metadata[$"{OurOrder.ShopLinesKey}{(index == 0 ? "" : $"{index + 1:D2}")}"] = string.Join(',', ids);
        }

        var delivery = isHandedOver ? Deliveries.None : order.Delivery;
        return new(ReferenceOf(shop, order, earlier.Count + 1), currency.Code, lines, total, metadata)
        {
            Customer = order.Details.Customer,
            ShipTo = delivery == Deliveries.Ship ? order.Details.ShipTo : null,
            Note = order.Details.Note,
            Delivery = delivery,
            ShippingMethod = order.ShippingMethod,
            ShippingAmount = shipping,
            TaxAmount = tax,
            DiscountAmount = discount,
            PricesIncludeTax = order.PricesIncludeTax,
            OrderedAt = order.CreatedAt,
        };
    }
}
