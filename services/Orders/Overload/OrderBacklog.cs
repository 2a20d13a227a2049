namespace Orderflow.Orders;

/// <summary>
/// The unconfirmed orders, and the rule that tells an overload from an outage. In an outage no confirmations arrive,
/// and afterwards the backlog shrinks. Only in an overload do confirmations keep arriving late while the backlog grows.
/// </summary>
/// <param name="Waiting">How many orders are neither confirmed nor cancelled.</param>
/// <param name="Fewest">
/// The smallest backlog since confirmations began to be late. An outage may have left these orders behind, so they do
/// not count towards the limit.
/// </param>
public sealed record OrderBacklog(int Waiting, int Fewest)
{
    /// <summary>A confirmation that takes longer than this has waited in a queue.</summary>
    public static readonly TimeSpan LateAfter = TimeSpan.FromSeconds(2);

    /// <summary>If no confirmation is late for this long, either all is well or another service is down.</summary>
    public static readonly TimeSpan QuietPeriod = TimeSpan.FromSeconds(5);

    /// <summary>A cancellation counts as a confirmation here, if both Inventory and Billing have answered.</summary>
    public static bool IsLateConfirmation(Outcome outcome, DateTimeOffset now)
    {
        if (outcome is not Outcome<Order> { Events.Count: > 0 } decided)
        {
            return false;
        }

        var order = decided.State;
        var isLate = now - order.PlacedAt > LateAfter;
        return isLate && outcome.Events.Any(published => FollowsBothAnswers(published, order));
    }

    /// <summary>The backlog after a new count. It is null while no confirmation is late.</summary>
    public static OrderBacklog? After(OrderBacklog? before, int waiting, TimeSpan sinceLateConfirmation)
    {
        if (sinceLateConfirmation >= QuietPeriod)
        {
            return null;
        }

        return new(waiting, Fewest: Math.Min(waiting, before?.Fewest ?? waiting));
    }

    public bool Exceeds(int maxBacklog) => Waiting - Fewest > maxBacklog;

    // One answer is not enough. While Inventory is down, declined cards still cancel orders.
    private static bool FollowsBothAnswers(IEvent published, Order order) => published switch
    {
        OrderConfirmed => true,
        OrderCancelled { Reason: CancellationReasons.PaymentDeclined } => order.IsReserved,
        OrderCancelled { Reason: CancellationReasons.OutOfStock } => order.IsAuthorized,
        OrderCancelled { Reason: CancellationReasons.UnknownSku } => order.IsAuthorized,
        _ => false,
    };
}
