namespace Company.Observer1;

/// <summary>What this observer knows of one order. An event may come twice, or before its cause, so set fields and never add to them.</summary>
public sealed record SeenOrder : OrderRow
{
    public bool IsShipped { get; init; }

    public static Outcome<SeenOrder> Place(SeenOrder? seen, OrderPlaced order) =>
        new(seen ?? new() { OrderId = order.OrderId });

    public static Outcome<SeenOrder> Ship(SeenOrder? seen, OrderShipped order) =>
        new((seen ?? new() { OrderId = order.OrderId }) with { IsShipped = true });
}
