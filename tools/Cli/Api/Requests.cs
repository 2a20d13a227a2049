namespace Orderflow.Cli.Api;

/// <summary>The body of <c>POST /orders</c>.</summary>
public sealed record NewOrder(Buyer? Customer, Destination? ShipTo, string Currency, IReadOnlyList<Line> Lines)
{
    public string? Reference { get; init; }
    public decimal? ShippingAmount { get; init; }
    public decimal? TaxAmount { get; init; }
    public decimal? DiscountAmount { get; init; }
    public decimal? ShippingDiscountAmount { get; init; }
    public decimal? ShippingTaxAmount { get; init; }
    public decimal? ShippingTaxRate { get; init; }
    public PaymentToken? Payment { get; init; }
    public string? Delivery { get; init; }
    public string? ShippingMethod { get; init; }
    public string? Note { get; init; }
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }
    public bool? PricesIncludeTax { get; init; }
    public decimal? Total { get; init; }
    public DateTimeOffset? OrderedAt { get; init; }
    public bool? Notify { get; init; }

    /// <summary>An order in pounds from a placeholder buyer, with a sandbox card that works.</summary>
    public static NewOrder Example(params IReadOnlyList<Line> lines)
    {
        var buyer = new Buyer("buyer@example.com", "Example Buyer");
        var shipTo = new Destination("Example Buyer", "1 Example Street", "Leeds", "GB");
        return new(buyer, shipTo, "GBP", lines) { Payment = new("pm_card_visa") };
    }
}

public sealed record Buyer(
    string? Email, string? Name = null, string? Id = null, string? Phone = null, string? Locale = null);

public sealed record Destination(
    string Name, string Line1, string City, string Country, string? Company = null, string? Phone = null);

/// <summary>A fee or a custom item has an empty SKU.</summary>
public sealed record Line(
    string Sku, int Quantity, decimal UnitPrice, string? Description = null, bool? RequiresShipping = null)
{
    public decimal? DiscountAmount { get; init; }
    public decimal? TaxAmount { get; init; }
    public decimal? TaxRate { get; init; }

    /// <summary>This count and the next two appear only in responses.</summary>
    public int? Shipped { get; init; }
    public int? Cancelled { get; init; }
    public int? Returned { get; init; }

    /// <summary>Whether the line goes into a parcel. It does not say whether it has shipped yet.</summary>
    public bool IsShipped() => RequiresShipping ?? UnitPrice >= 0;
}

public sealed record PaymentToken(string Method, string? Customer = null);

/// <summary>A number of units of one line. Lines are counted from 0.</summary>
public sealed record LineUnits(int Line, int Quantity);
