namespace Orderflow.Cli.Api;

/// <summary>The body of <c>POST /orders</c>.</summary>
public sealed record NewOrder(Buyer Customer, Destination ShipTo, string Currency, IReadOnlyList<Line> Lines)
{
    public string? Reference { get; init; }
    public decimal? ShippingAmount { get; init; }
    public decimal? TaxAmount { get; init; }
    public decimal? DiscountAmount { get; init; }
    public PaymentToken? Payment { get; init; }

    /// <summary>An order in pounds from a placeholder buyer, with a sandbox card that works.</summary>
    public static NewOrder Example(params IReadOnlyList<Line> lines) =>
        new(new Buyer("buyer@example.com", "Example Buyer"), new Destination("Example Buyer", "1 Example Street", "Leeds", "GB"), "GBP", lines)
        {
            Payment = new("pm_card_visa"),
        };
}

public sealed record Buyer(string Email, string? Name = null, string? Id = null);

public sealed record Destination(string Name, string Line1, string City, string Country);

public sealed record Line(string Sku, int Quantity, decimal UnitPrice, string? Description = null);

public sealed record PaymentToken(string Method);
