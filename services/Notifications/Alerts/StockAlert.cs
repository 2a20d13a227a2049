namespace Orderflow.Notifications;

public sealed record SendStockAlert(Guid OrderId, StockLow Low) : Intent(OrderId);

/// <summary>The mail to staff about one <see cref="StockLow"/>, whose id it has. It is about no order, and announces nothing.</summary>
public sealed record StockAlert(Guid Id, MailStatus Status) : Row
{
    private static readonly Discrepancy NotSent = new("alert_not_sent", "Reorder the item if it is still low, and check Notifications__StaffEmail. Then dismiss this.");

    public override object Key => Id;

    /// <summary>One that is for nobody is kept too, so that a replay does not mail old news to an address that is set later.</summary>
    public static Outcome Raise(StockLow low, IRows rows, ShopSettings shop) => rows.With<StockAlert>(low.OrderId, alert => alert switch
    {
        not null => Outcome.Unchanged(alert),
        _ when shop.StaffEmail is null => new Outcome<StockAlert>(new StockAlert(low.OrderId, MailStatus.Suppressed)),
        _ => new Outcome<StockAlert>(new StockAlert(low.OrderId, MailStatus.Pending)).Intending(new SendStockAlert(low.OrderId, low)),
    });

    public static Outcome Finish(StockLow low, MailStatus status, IRows rows, string? error = null)
    {
        var found = NotSent.About(low.Sku).Saying("inventory", $"{low.Sku} is low: {low.Available} available.").Saying("mail server", error ?? "");
        var alert = rows.Find<StockAlert>(low.OrderId);
        var done = new Outcome<StockAlert>(new StockAlert(low.OrderId, status)).Listing(rows, found, when: status == MailStatus.Failed);
        return alert?.Status == MailStatus.Pending ? done : Outcome.Nothing;
    }
}
