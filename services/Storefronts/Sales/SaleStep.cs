namespace Orderflow.Storefronts;

/// <summary>The next thing to do about a sale.</summary>
public abstract record SaleStep
{
    public sealed record Place(PlaceOrderRequest Order) : SaleStep;

    public sealed record CancelUnits(OurOrder Order, IReadOnlyList<LineQuantity> Lines) : SaleStep;

    /// <summary>Another service has not answered yet.</summary>
    public sealed record Wait : SaleStep;

    /// <summary>Our orders have the same units as the shop's order, or an obstacle prevents that.</summary>
    public sealed record Done(Obstacle? Obstacle = null) : SaleStep;
}
