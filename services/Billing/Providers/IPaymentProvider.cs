namespace Orderflow.Billing;

/// <summary>
/// A payment provider. A call that is repeated with the same key has no further effect. A method throws when it
/// does not know the outcome, and is called again later; only a definite no is a refusal.
/// </summary>
public interface IPaymentProvider
{
    ProviderName Name { get; }

    Task<Authorization> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation);

    Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation);

    /// <summary>False if the money has been taken already.</summary>
    Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation);

    Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation);
}

public abstract record Authorization
{
    /// <summary>The charge has an id, and this call has held nothing. The provider is asked again once the id is on record.</summary>
    public sealed record Named(string ChargeId) : Authorization;

    public sealed record Held(string ChargeId) : Authorization;

    public sealed record Declined(string Reason) : Authorization;
}

public sealed record ProviderAnswer(string? Refusal)
{
    public static ProviderAnswer Done { get; } = new(Refusal: null);

    public static ProviderAnswer Refused(string reason) => new(reason);
}
