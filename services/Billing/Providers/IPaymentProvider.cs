namespace Orderflow.Billing;

/// <summary>
/// A payment provider. A call that is repeated with the same key has no further effect. A method throws when it
/// does not know the outcome, and is called again later; only a definite no is a refusal.
/// </summary>
public interface IPaymentProvider
{
    Task<ProviderAnswer> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation);

    Task<ProviderAnswer> CaptureAsync(string chargeId, string key, CancellationToken cancellation);

    Task VoidAsync(string chargeId, string key, CancellationToken cancellation);
}

public sealed record ProviderAnswer(string? ChargeId, string? Refusal)
{
    public static ProviderAnswer Done(string chargeId) => new(chargeId, null);

    public static ProviderAnswer Refused(string reason) => new(null, reason);
}
