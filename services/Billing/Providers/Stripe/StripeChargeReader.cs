using Stripe;

namespace Orderflow.Billing;

/// <summary>Reads a PaymentIntent with its refunds and disputes, as a <see cref="ChargeState"/>.</summary>
internal sealed class StripeChargeReader(V1Services stripe, TimeProvider time)
{
    // Billing assumes this length for a hold whose charge names no deadline.
    private static readonly TimeSpan UsualHold = TimeSpan.FromDays(7);

    public static string WhyCancelled(PaymentIntent intent) =>
        intent.CancellationReason is "automatic" or "expired" ? "authorization_expired" : "authorization_gone";

    public static RefundStatus StatusOf(Stripe.Refund refund) => refund.Status switch
    {
        "succeeded" => RefundStatus.Succeeded,
        "failed" or "canceled" => RefundStatus.Failed,
        _ => RefundStatus.Pending,
    };

    public async Task<ChargeState> ReadAsync(string id, CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var intent = await stripe.PaymentIntents.GetAsync(id, new() { Expand = ["latest_charge"] }, null, cancellation);
        var currency = intent.Currency.ToUpperInvariant();
        var isDisputed = intent.LatestCharge?.Disputed == true;
        var state = new ChargeState(ChargeStage.Open, StripeAmount.Read(intent.Amount, currency), currency, now);
        return intent.Status switch
        {
            "processing" => state with { Stage = ChargeStage.Processing },
            "requires_capture" => state with { Stage = ChargeStage.Held, HeldUntil = EndOfHold(intent) },
            "succeeded" => state with
            {
                Stage = ChargeStage.Taken,
                Received = StripeAmount.Read(intent.AmountReceived, currency),
                Refunds = await ReadRefundsAsync(id, currency, cancellation),
                Dispute = isDisputed ? await ReadDisputeAsync(id, currency, cancellation) : null,
            },
            "canceled" => state with { Stage = ChargeStage.Cancelled, Reason = WhyCancelled(intent) },
            _ => state with { Reason = intent.LastPaymentError?.Reason() },
        };
    }

    private static DateTimeOffset EndOfHold(PaymentIntent intent)
    {
        // The SDK gives the Unix epoch for a time that Stripe has not sent.
        var deadline = intent.LatestCharge?.PaymentMethodDetails?.Card?.CaptureBefore;
        return deadline > DateTime.UnixEpoch ? Utc(deadline.Value) : Utc(intent.Created) + UsualHold;
    }

    private static DateTimeOffset Utc(DateTime moment) => new(moment.Ticks, TimeSpan.Zero);

    private static Refund ToRefund(Stripe.Refund refund, string currency)
    {
        // A refund that was made in the Dashboard has no tag, so its id is derived from Stripe's.
        var tag = refund.Metadata?.GetValueOrDefault(StripeProvider.RefundTag);
        var id = Guid.TryParse(tag, out var taggedId) ? taggedId : Ids.Of(refund.Id);
        var amount = StripeAmount.Read(refund.Amount, currency);
        return new(id, amount, Reason: null, Utc(refund.Created), IdempotencyKey: null)
        {
            Status = StatusOf(refund),
            FailureReason = refund.FailureReason,
            IsAccepted = true,
        };
    }

    private static DisputeStatus StatusOf(Stripe.Dispute dispute) => dispute.Status switch
    {
        "won" or "warning_closed" or "prevented" => DisputeStatus.Won,
        "lost" => DisputeStatus.Lost,
        _ => DisputeStatus.Open,
    };

    private async Task<List<Refund>> ReadRefundsAsync(string id, string currency, CancellationToken cancellation)
    {
        var newestFirst = stripe.Refunds.ListAutoPagingAsync(
            new() { PaymentIntent = id, Limit = 100 }, null, cancellation);
        return await newestFirst.Reverse().Select(refund => ToRefund(refund, currency)).ToListAsync(cancellation);
    }

    /// <summary>A charge can have several disputes. An open one matters most, and then a lost one.</summary>
    private async Task<Dispute?> ReadDisputeAsync(string id, string currency, CancellationToken cancellation)
    {
        var listed = await stripe.Disputes.ListAsync(new() { PaymentIntent = id, Limit = 100 }, null, cancellation);
        var disputes = listed
            .Select(dispute => new Dispute(StatusOf(dispute), StripeAmount.Read(dispute.Amount, currency)))
            .ToList();
        return disputes.Find(dispute => dispute.Status == DisputeStatus.Open)
            ?? disputes.Find(dispute => dispute.Status == DisputeStatus.Lost)
            ?? disputes.FirstOrDefault();
    }
}
