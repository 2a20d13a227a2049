namespace Company.Observer1;

/// <summary>
/// What this observer knows of one order. An event may come twice, or before its cause, so set values and never add to
/// them.
/// </summary>
public sealed record SeenOrder : OrderRow
{
    /// <summary>When a buyer asks to be erased, Chassis blanks the properties that have this attribute.</summary>
    [Personal]
    public string? Email { get; init; }

    public bool IsShipped { get; init; }

    public static Outcome<SeenOrder> Place(SeenOrder? seen, OrderPlaced order) =>
        new((seen ?? new() { OrderId = order.OrderId }) with { Email = order.Customer.Email });

    public static Outcome<SeenOrder> Ship(SeenOrder? seen, OrderShipped order) =>
        new((seen ?? new() { OrderId = order.OrderId }) with { IsShipped = true });
}
