using System.Diagnostics;

namespace Orderflow.Billing;

/// <summary>Calls a payment's provider. Each method returns the decision that records the answer.</summary>
public sealed class ProviderCalls(IEnumerable<IPaymentProvider> providers, BillingSettings settings) :
    IPerformer<AuthorizePayment>,
    IPerformer<CapturePayment>,
    IPerformer<VoidPayment>,
    IPerformer<RefundPayment>,
    IPerformer<CheckPayment>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(AuthorizePayment intent, CancellationToken cancellation)
    {
        var key = IdempotencyKey(intent, intent.Charge is null ? "authorize" : "confirm");
        var result = await ProviderOf(intent.Charge).AuthorizeAsync(intent, key, cancellation);
        return intent.Answer<Payment>((payment, rows) => payment.Handle(result, rows));
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(CapturePayment intent, CancellationToken cancellation)
    {
        // No provider can capture an amount of zero, so Billing releases the hold instead.
        if (intent.Part == 0)
        {
            var release = new VoidPayment(intent.OrderId, intent.Charge, WasGranted: true);
            return await ReleaseHoldAsync(release, new MoneyCaptured(intent.Part.Value), cancellation);
        }

        // One key must not be used with two amounts. A second capture takes no money, whatever its key is.
        var step = intent.Part is null
            ? $"capture-{intent.Attempt}"
            : FormattableString.Invariant($"capture-{intent.Attempt}-{intent.Part}");
        var answer = await ProviderOf(intent.Charge).CaptureAsync(intent, IdempotencyKey(intent, step), cancellation);
        if (answer.Refusal is not null)
        {
            // A refusal before the order's last parcel publishes no event, so the span would not show it otherwise.
            Activity.Current?.Fail("capture_refused", answer.Refusal);
        }

        return intent.Answer<Payment>((payment, rows) => RecordCapture(payment, intent.Attempt, answer, rows));
    }

    public Task<Func<IRows, Outcome>> PerformAsync(VoidPayment intent, CancellationToken cancellation) =>
        ReleaseHoldAsync(intent, new HoldReleased(), cancellation);

    public async Task<Func<IRows, Outcome>> PerformAsync(RefundPayment intent, CancellationToken cancellation)
    {
        var key = IdempotencyKey(intent, $"refund-{intent.RefundId}");
        var answer = await ProviderOf(intent.Charge).RefundAsync(intent, key, cancellation);
        return intent.Answer<Payment>(payment => answer switch
        {
            { Refusal: { } reason } => payment.RefundFailed(intent.RefundId, reason),

            // The payment has no record of a refund in another currency. A check shows that the money is back.
            _ when intent.Currency != payment.Currency => payment.Check(),

            { IsPending: true } => payment.RefundAccepted(intent.RefundId),
            _ => payment.RefundSucceeded(intent.RefundId),
        });
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(CheckPayment intent, CancellationToken cancellation)
    {
        var atProvider = await ProviderOf(intent.Charge).ReadAsync(intent.Charge, cancellation);
        return rows => rows.With<Payment>(
            intent.OrderId, payment => Payment.HandleCheck(payment, intent, atProvider, rows));
    }

    private static Outcome<Payment> RecordCapture(Payment payment, int attempt, ProviderAnswer answer, IRows rows)
    {
        if (answer.Refusal is { } reason)
        {
            return payment.Handle(new CaptureRefused(attempt, reason), rows);
        }

        var received = answer.Received ?? payment.Amount;
        return received < payment.Owed
            ? payment.Handle(new CaptureRefused(attempt, "partly_captured"), rows)
            : payment.Handle(new MoneyCaptured(received), rows).Then(captured => captured.RefundCredits(rows.Now));
    }

    /// <summary>The key is the same at every attempt and in every replica, so a repeated call charges once.</summary>
    private static string IdempotencyKey(Intent intent, string step) => $"orderflow-{intent.OrderId}-{step}";

    private async Task<Func<IRows, Outcome>> ReleaseHoldAsync(
        VoidPayment intent, CallResult success, CancellationToken cancellation)
    {
        var key = IdempotencyKey(intent, "void");
        var isReleased = await ProviderOf(intent.Charge).VoidAsync(intent, key, cancellation);

        // If the money has been captured at the provider, the check records that and refunds it.
        return intent.Answer<Payment>((payment, rows) => isReleased ? payment.Handle(success, rows) : payment.Check());
    }

    private IPaymentProvider ProviderOf(Charge? charge)
    {
        var name = charge?.Provider ?? settings.Provider;
        return providers.FirstOrDefault(provider => provider.Name == name)
            ?? throw new InvalidOperationException(
                "The payment was made with Stripe, and waits until Billing__Stripe__ApiKey is set.");
    }
}
