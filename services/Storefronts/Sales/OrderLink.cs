namespace Orderflow.Storefronts;

/// <summary>Links one of our orders to its sale, so that an event about the order can start a sync.</summary>
/// <param name="Id">The id of our order.</param>
public sealed record OrderLink(Guid Id, Guid SaleId) : Row
{
    public override object Key => Id;

    public static Outcome HandleShipped(IEvent shipped, IRows rows) =>
        FindSale(shipped.OrderId, rows)?.RequestParcelSync().Then(sale => sale.RequestOrderSync()) ?? Outcome.Nothing;

    public static Outcome HandleChanged(IEvent changed, IRows rows) =>
        FindSale(changed.OrderId, rows)?.RequestOrderSync() ?? Outcome.Nothing;

    private static Sale? FindSale(Guid orderId, IRows rows) =>
        rows.Find<OrderLink>(orderId) is { } link ? rows.Find<Sale>(link.SaleId) : null;
}
