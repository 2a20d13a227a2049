namespace Orderflow.Billing;

/// <summary>The only place where the token rests, and it goes with the answer.</summary>
public sealed record AuthorizePayment(Guid OrderId, decimal Amount, string Currency, string Token) : Intent(OrderId);

public sealed record CapturePayment(Guid OrderId, string ChargeId) : Intent(OrderId);

public sealed record VoidPayment(Guid OrderId, string ChargeId) : Intent(OrderId);

/// <summary>Calls the provider, and says how each answer enters the books.</summary>
public sealed class ProviderCalls(IPaymentProvider provider) : IPerformer<AuthorizePayment>, IPerformer<CapturePayment>, IPerformer<VoidPayment>
{
    public async Task<Func<IRows, Outcome>> PerformAsync(AuthorizePayment intent, CancellationToken cancellation)
    {
        var answer = await provider.AuthorizeAsync(intent, Key(intent, "authorize"), cancellation);
        return intent.Answer<Payment>(payment => answer.Refusal is { } reason ? payment.Refused(reason) : payment.Granted(answer.ChargeId));
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(CapturePayment intent, CancellationToken cancellation)
    {
        var answer = await provider.CaptureAsync(intent.ChargeId, Key(intent, "capture"), cancellation);
        return intent.Answer<Payment>(payment => answer.Refusal is { } reason ? payment.NotTaken(reason) : payment.Taken());
    }

    public async Task<Func<IRows, Outcome>> PerformAsync(VoidPayment intent, CancellationToken cancellation)
    {
        await provider.VoidAsync(intent.ChargeId, Key(intent, "void"), cancellation);
        return intent.Answer<Payment>(payment => payment.Lifted());
    }

    /// <summary>The same at every attempt, in every replica: this is what makes a repeated call charge once.</summary>
    private static string Key(Intent intent, string step) => $"orderflow-{intent.OrderId}-{step}";
}
