namespace Orderflow.Notifications;

public sealed record SendStockAlert(Guid OrderId, StockLow Low) : Intent(OrderId);

/// <summary>
/// The mail to staff about one <see cref="StockLow"/> event. The alert takes its id from that event. It belongs to no
/// order, and publishes no event.
/// </summary>
public sealed record StockAlert(Guid Id, MailStatus Status) : Row
{
    private static readonly Discrepancy NotSent = new(
        "alert_not_sent",
        "Reorder the item if it is still low, and check Notifications__StaffEmail. Then dismiss this.");

    public override object Key => Id;

    public static Outcome Raise(StockLow low, IRows rows, ShopSettings shop) =>
        rows.With<StockAlert>(low.OrderId, existing => Raise(existing, low, shop));

    public static Outcome Finish(StockLow low, MailStatus status, IRows rows, string? error = null)
    {
        var discrepancy = NotSent.About(low.Sku)
            .Saying("inventory", $"{low.Sku} is low: {low.Available} available.")
            .Saying("mail server", error ?? "");
        var alert = rows.Find<StockAlert>(low.OrderId);
        var finished = new Outcome<StockAlert>(new StockAlert(low.OrderId, status))
            .Listing(rows, discrepancy, when: status == MailStatus.Failed);
        return alert?.Status == MailStatus.Pending ? finished : Outcome.Nothing;
    }

    private static Outcome<StockAlert> Raise(StockAlert? existing, StockLow low, ShopSettings shop)
    {
        if (existing is not null)
        {
            return Outcome.Unchanged(existing);
        }

        // An alert with no recipient is stored too. Otherwise a replay would mail it to an address that is set later.
        if (shop.StaffEmail is null)
        {
            return new(new StockAlert(low.OrderId, MailStatus.Suppressed));
        }

        var alert = new StockAlert(low.OrderId, MailStatus.Pending);
        return new Outcome<StockAlert>(alert).Intending(new SendStockAlert(low.OrderId, low));
    }
}
