using static Orderflow.Billing.PaymentState;

namespace Orderflow.Billing;

// A shortfall means that the shop may not get an open order's money. Shipping holds the shipment while one lasts.
public sealed partial record Payment
{
    /// <summary>The reason in the last <c>payment.lost</c>. Null if there was none, or after a recovery.</summary>
    public string? Shortfall { get; init; }

    /// <summary>How often the shortfall has changed. Shipping uses this number to ignore an older event.</summary>
    public int Notices { get; init; }

    /// <summary>Publishes a change of the shortfall, and updates the discrepancies that staff see.</summary>
    private Outcome<Payment> ReportProblems(IRows rows) =>
        PaymentDiscrepancies.ForPayment(UpdateShortfall(rows.Now), rows);

    private Outcome<Payment> UpdateShortfall(DateTimeOffset now)
    {
        var shortfall = ShortfallAt(now);
        if (Ending is not null || shortfall == Shortfall)
        {
            return new(this);
        }

        var changed = this with { Shortfall = shortfall, Notices = Notices + 1 };
        return shortfall is null
            ? new(changed, new PaymentRecovered(OrderId, changed.Notices))
            : new(changed, new PaymentLost(OrderId, changed.Notices, shortfall));
    }

    private string? ShortfallAt(DateTimeOffset now) => State switch
    {
        _ when Owed == 0 => null,
        Voided => Reason,
        Authorized when Seen?.HeldUntil <= now => "authorization_expired",
        Authorized when FailedCaptures > 0 => Reason,
        Refunded => "refunded",
        Captured when Seen?.Dispute is { Status: not DisputeStatus.Won } => "disputed",
        Captured when CapturedAmount < Owed => "partly_captured",
        Captured when LeftToRefund <= 0 => "refunded",
        _ => null,
    };
}
