using static Orderflow.Billing.PaymentStatus;

namespace Orderflow.Billing;

public sealed partial record Payment
{
    /// <summary>Why the goods must not leave, as last announced.</summary>
    public string? Shortfall { get; init; }

    /// <summary>How often that has changed.</summary>
    public int Notices { get; init; }

    /// <summary>Tells Shipping whether the money is sure, and staff what they must look into.</summary>
    private Outcome<Payment> Review(IRows rows)
    {
        var reason = ShortfallAt(rows.Now);
        var outcome = Ending is not null || reason == Shortfall ? new Outcome<Payment>(this) : new(
            this with { Shortfall = reason, Notices = Notices + 1 }, reason is null ? new PaymentRecovered(OrderId, Notices + 1) : new PaymentLost(OrderId, Notices + 1, reason));
        return PaymentAudit.OfPayment(outcome, rows);
    }

    private string? ShortfallAt(DateTimeOffset now) => Status switch
    {
        _ when Owed == 0 => null,
        Voided => Reason,
        Authorized => Seen?.HeldUntil <= now ? "authorization_expired" : Reason,
        Refunded => "refunded",
        Captured when Seen?.Dispute is { Status: not DisputeStatus.Won } => "disputed",
        Captured when CapturedAmount < Owed => "partly_captured",
        Captured when Kept <= 0 => "refunded",
        _ => null,
    };
}
