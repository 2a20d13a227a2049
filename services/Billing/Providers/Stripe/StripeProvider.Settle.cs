using Stripe;

namespace Orderflow.Billing;

// What follows an authorisation: capturing the hold, releasing it, and refunding.
public sealed partial class StripeProvider
{
    private static IOException Unfinished(string status) => new($"Stripe has not finished: the status is {status}.");

    /// <summary>Null if the whole hold was captured.</summary>
    private static decimal? CapturedPartOf(PaymentIntent intent) => intent.AmountReceived == intent.Amount
        ? null
        : StripeAmount.Read(intent.AmountReceived, intent.Currency.ToUpperInvariant());

    private async Task<ProviderAnswer> CaptureHoldAsync(
        CapturePayment request, string key, CancellationToken cancellation)
    {
        PaymentIntentCaptureOptions? AmountToCapture(PaymentIntent held) => request.Part is { } part
            ? new() { AmountToCapture = StripeAmount.AtLeast(part, held.Currency.ToUpperInvariant()) }
            : null;

        var (intent, refusal) = await StepIfNeededAsync(
            request.Charge.Id,
            key,
            isNeeded: status => status is "requires_capture",
            step: (held, options) => _intents.CaptureAsync(held.Id, AmountToCapture(held), options, cancellation),
            cancellation);
        return intent.Status switch
        {
            "succeeded" => ProviderAnswer.Done with { Received = CapturedPartOf(intent) },
            "canceled" => ProviderAnswer.Refused(StripeChargeReader.WhyCancelled(intent)),
            "processing" => throw Unfinished(intent.Status),
            _ => ProviderAnswer.Refused(refusal ?? "authorization_gone"),
        };
    }

    private async Task<bool> ReleaseHoldAsync(VoidPayment request, string key, CancellationToken cancellation)
    {
        bool MeansNoSuchCharge(StripeException error) =>
            error.IsRefusal() || _keyCheck.IsUnknownId(error, request.Charge.Id, placedAt: null);

        try
        {
            var (intent, _) = await StepIfNeededAsync(
                request.Charge.Id,
                key,
                isNeeded: status => status is not ("canceled" or "succeeded"),
                step: (open, options) => _intents.CancelAsync(open.Id, null, options, cancellation),
                cancellation);
            await TagAsync(intent, request.OrderId, cancellation);
            return intent.Status switch
            {
                "canceled" => true,
                "succeeded" or "processing" => false,
                _ => throw Unfinished(intent.Status),
            };
        }
        catch (StripeException error) when (!request.WasGranted && MeansNoSuchCharge(error))
        {
            // The token named nothing that can be read, so there is no hold.
            return true;
        }
    }

    private async Task<ProviderAnswer> RefundOnceAsync(
        RefundPayment request, string key, CancellationToken cancellation)
    {
        if (StripeAmount.Of(request.Amount, request.Currency) is not { } amount)
        {
            return ProviderAnswer.Refused(AmountNotExpressible);
        }

        var tag = request.RefundId.ToString();
        var refund = await _refunds
            .ListAutoPagingAsync(new() { PaymentIntent = request.Charge.Id, Limit = 100 }, null, cancellation)
            .FirstOrDefaultAsync(made => made.Metadata?.GetValueOrDefault(RefundTag) == tag, cancellation);
        var create = new RefundCreateOptions
        {
            PaymentIntent = request.Charge.Id,
            Amount = amount,
            Metadata = new() { [OrderTag] = request.OrderId.ToString(), [RefundTag] = tag },
        };
        try
        {
            // A refund never gets a second idempotency key, because only the key stops it from being made twice.
            // After a 500, the refund either appears in the list, or is made once Stripe has forgotten the key.
            refund ??= await _refunds.CreateAsync(create, new() { IdempotencyKey = key }, cancellation);
        }
        catch (StripeException error) when (error.IsRefusal())
        {
            return ProviderAnswer.Refused(error.StripeError.Reason());
        }

        return StripeChargeReader.StatusOf(refund) switch
        {
            RefundStatus.Succeeded => ProviderAnswer.Done,
            RefundStatus.Failed => ProviderAnswer.Refused(refund.FailureReason ?? "refund_declined"),
            _ => ProviderAnswer.Accepted,
        };
    }
}
