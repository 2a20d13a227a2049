namespace Orderflow.Ceiling;

/// <summary>The body of <c>POST /orders</c>, taken on trust.</summary>
internal sealed record OrderRequest(string Reference, Customer Customer, Address ShipTo, string Currency, OrderLine[] Lines, PaymentRequest Payment)
{
    public OrderPlaced Place()
    {
        var lines = Array.ConvertAll(Lines, line => line with { Amount = line.Quantity * line.UnitPrice });
        return new(Guid.CreateVersion7(), 1, lines.Sum(line => line.Amount), Currency, Reference, Customer, ShipTo, lines, 0, 0, 0, Payment.Method, DateTimeOffset.UtcNow);
    }
}

internal sealed record PaymentRequest(string Method);
