using Stripe;

namespace Orderflow.Billing;

/// <summary>Reads a PaymentIntent with its refunds and disputes, in Billing's terms.</summary>
internal sealed class StripeRecords(V1Services stripe)
{
    // For a hold whose charge names no deadline.
    private static readonly TimeSpan UsualHold = TimeSpan.FromDays(7);

    public static string WhyCancelled(PaymentIntent intent) => intent.CancellationReason is "automatic" or "expired" ? "authorization_expired" : "authorization_gone";

    public static RefundStatus StatusOf(Stripe.Refund refund) =>
        refund.Status switch { "succeeded" => RefundStatus.Succeeded, "failed" or "canceled" => RefundStatus.Failed, _ => RefundStatus.Pending };

    public async Task<ChargeState> ReadAsync(string id, CancellationToken cancellation)
    {
        var now = Clock.Now;
        var intent = await stripe.PaymentIntents.GetAsync(id, new() { Expand = ["latest_charge"] }, null, cancellation);
        var currency = intent.Currency.ToUpperInvariant();
        var state = new ChargeState(ChargeStage.Open, StripeAmount.Read(intent.Amount, currency), currency, now);
        return intent.Status switch
        {
            "processing" => state with { Stage = ChargeStage.Processing },
            "requires_capture" => state with
            {
                Stage = ChargeStage.Held,
                HeldUntil = intent.LatestCharge?.PaymentMethodDetails?.Card?.CaptureBefore is { } end && end > DateTime.UnixEpoch ? Utc(end) : Utc(intent.Created) + UsualHold,
            },
            "succeeded" => state with
            {
                Stage = ChargeStage.Taken,
                Received = StripeAmount.Read(intent.AmountReceived, currency),
                Refunds = await RefundsAsync(id, currency, cancellation),
                Dispute = intent.LatestCharge?.Disputed == true ? await DisputeAsync(id, currency, cancellation) : null,
            },
            "canceled" => state with { Stage = ChargeStage.Cancelled, Reason = WhyCancelled(intent) },
            _ => state with { Reason = intent.LastPaymentError?.Reason() },
        };
    }

    private static DateTimeOffset Utc(DateTime time) => new(time.Ticks, TimeSpan.Zero);

    private async Task<List<Refund>> RefundsAsync(string id, string currency, CancellationToken cancellation) =>
        await stripe.Refunds.ListAutoPagingAsync(new() { PaymentIntent = id, Limit = 100 }, null, cancellation).Reverse().Select(refund =>
            new Refund(
                Guid.TryParse(refund.Metadata?.GetValueOrDefault(StripeProvider.RefundTag), out var ours) ? ours : Ids.Of(refund.Id),
                StripeAmount.Read(refund.Amount, currency), Reason: null, Utc(refund.Created), IdempotencyKey: null)
            {
                Status = StatusOf(refund),
                FailureReason = refund.FailureReason,
                IsAccepted = true,
            }).ToListAsync(cancellation);

    /// <summary>A charge can have several. One that is open counts most, then one that is lost.</summary>
    private async Task<Dispute?> DisputeAsync(string id, string currency, CancellationToken cancellation) =>
        (await stripe.Disputes.ListAsync(new() { PaymentIntent = id, Limit = 100 }, null, cancellation)).Select(dispute => new Dispute(
            dispute.Status switch { "won" or "warning_closed" or "prevented" => DisputeStatus.Won, "lost" => DisputeStatus.Lost, _ => DisputeStatus.Open },
            StripeAmount.Read(dispute.Amount, currency))).MinBy(dispute => dispute.Status switch { DisputeStatus.Open => 0, DisputeStatus.Lost => 1, _ => 2 });
}
