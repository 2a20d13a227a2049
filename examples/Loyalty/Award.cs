namespace Orderflow.Loyalty;

/// <summary>
/// A point for each whole pound of a shipped order. Each event sets its own field, so repeats and order change nothing.
/// </summary>
public sealed record Award : OrderRow
{
    [Personal]
    public string? Email { get; init; }

    public long Points { get; init; }

    public static Outcome<Award> NoteBuyer(Award? award, OrderPlaced order)
    {
        var known = award ?? new() { OrderId = order.OrderId };
        return new(known with { Email = order.Customer.Email.ToLowerInvariant() });
    }

    public static Outcome<Award> Earn(Award? award, OrderShipped order)
    {
        var known = award ?? new() { OrderId = order.OrderId };
        return new(known with { Points = order.Currency == "GBP" ? (long)order.Total : 0 });
    }
}
