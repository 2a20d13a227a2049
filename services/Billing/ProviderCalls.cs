namespace Orderflow.Billing;

/// <summary>A provider, and its id for one payment.</summary>
public sealed record Charge(ProviderName Provider, string Id);

/// <summary>The token rests here until the answer. <c>Charge</c> is set in the second call, where a provider takes two.</summary>
public sealed record AuthorizePayment(Guid OrderId, decimal Amount, string Currency, string Token, Charge? Charge = null) : Intent(OrderId)
{
    /// <summary>The provider's customer, whose saved card the token is.</summary>
    public string? Customer { get; init; }

    /// <summary>Whether a token names a hold that the shop's checkout has placed, rather than a card.</summary>
    public static bool IsHold(string? token) => token?.StartsWith("pi_", StringComparison.Ordinal) == true;
}

public sealed record CapturePayment(Guid OrderId, Charge Charge, int Attempt) : Intent(OrderId);

/// <summary>A charge that was never granted may not even exist.</summary>
public sealed record VoidPayment(Guid OrderId, Charge Charge, bool WasGranted) : Intent(OrderId);

public sealed record RefundPayment(Guid OrderId, Charge Charge, Guid RefundId, decimal Amount, string Currency) : Intent(OrderId);

/// <summary>Calls a payment's provider, and says how each answer enters the books.</summary>
public sealed class ProviderCalls(IEnumerable<IPaymentProvider> providers, BillingSettings settings)
    : IPerformer<AuthorizePayment>, IPerformer<CapturePayment>, IPerformer<VoidPayment>, IPerformer<RefundPayment>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(AuthorizePayment intent, CancellationToken cancellation)
    {
        var provider = Of(intent.Charge);
        var answer = await provider.AuthorizeAsync(intent, Key(intent, intent.Charge is null ? "authorize" : "confirm"), cancellation);
        return rows => intent.Answer<Payment>(payment => answer switch
        {
            Authorization.Named(var id) => payment.Named(new(provider.Name, id), intent, rows),
            Authorization.Held(var id) => payment.Granted(new(provider.Name, id)),
            _ => payment.Refused(((Authorization.Declined)answer).Reason),
        })(rows);
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(CapturePayment intent, CancellationToken cancellation)
    {
        var answer = await Of(intent.Charge).CaptureAsync(intent, Key(intent, $"capture-{intent.Attempt}"), cancellation);
        return intent.Answer<Payment>(payment => answer.Refusal is { } reason ? payment.NotTaken(intent.Attempt, reason) : payment.Taken());
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(VoidPayment intent, CancellationToken cancellation)
    {
        // Somebody may have captured it at the provider. The books then say so, and it can be refunded.
        var lifted = await Of(intent.Charge).VoidAsync(intent, Key(intent, "void"), cancellation);
        return intent.Answer<Payment>(payment => lifted ? payment.Lifted() : payment.Taken());
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(RefundPayment intent, CancellationToken cancellation)
    {
        var answer = await Of(intent.Charge).RefundAsync(intent, Key(intent, $"refund-{intent.RefundId}"), cancellation);
        return intent.Answer<Payment>(payment => answer.Refusal is { } reason ? payment.NotReturned(intent.RefundId, reason) : payment.Returned(intent.RefundId));
    }

    /// <summary>The same at every attempt, in every replica: this is what makes a repeated call charge once.</summary>
    private static string Key(Intent intent, string step) => $"orderflow-{intent.OrderId}-{step}";

    private IPaymentProvider Of(Charge? charge) => providers.FirstOrDefault(provider => provider.Name == (charge?.Provider ?? settings.Provider))
        ?? throw new InvalidOperationException("The payment was made with Stripe, and waits until Billing__Stripe__ApiKey is set.");
}
