namespace Orderflow.Orders;

/// <summary>A request that has been checked and priced, ready to be placed.</summary>
public sealed record NewOrder(string? Reference, OrderContent Content, string? PaymentMethod)
{
    /// <summary>Places the order, unless its reference already names one.</summary>
    public Outcome<Order> Place(IRows rows, Guid id, string fingerprint, DateTimeOffset now, string? traceId)
    {
        if (Reference is not null && rows.Find<OrderReference>(Reference) is { } taken)
        {
            return taken.Fingerprint == fingerprint && rows.Find<Order>(taken.OrderId) is { } same
                ? Outcome.Unchanged(same)
                : Refusal.Conflict($"The reference {Reference} belongs to the order {taken.OrderId}, which has other content.");
        }

        // The writer decides again when a commit's answer was lost.
        if (rows.Find<Order>(id) is { } placed)
        {
            return Outcome.Unchanged(placed);
        }

        var order = new Order
        {
            OrderId = id,
            Content = Content,
            Reference = Reference,
            Email = Content.Customer.Email.ToLowerInvariant(),
            PlacedAt = now,
            TraceId = traceId,
        };
        var outcome = new Outcome<Order>(order, new OrderPlaced(
            id, order.Version, Content.Total, Content.Currency, Reference, Content.Customer, Content.ShipTo, Content.Lines,
            Content.ShippingAmount, Content.TaxAmount, Content.DiscountAmount, PaymentMethod, now));
        return Reference is null ? outcome : outcome.Storing(new OrderReference(Reference, id, fingerprint));
    }
}

/// <summary>The shop's own number for an order.</summary>
public sealed record OrderReference(string Reference, Guid OrderId, string Fingerprint) : Row
{
    public override object Key => Reference;
}
