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

    /// <summary>False if the money has been taken already, or is on its way.</summary>
    Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation);

    Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation);

    Task<ChargeState> ReadAsync(Charge charge, CancellationToken cancellation);
}

public abstract record Authorization
{
    /// <summary>The charge has an id, and this call has held nothing. The provider is asked again once the id is on record.</summary>
    public sealed record Named(string ChargeId) : Authorization;

    public sealed record Held(string ChargeId) : Authorization;

    /// <summary>The buyer pays with no hold, now or in some days. The charge's state says which.</summary>
    public sealed record Paying : Authorization;

    public sealed record Declined(string Reason) : Authorization;
}

public sealed record ProviderAnswer(string? Refusal)
{
    public static ProviderAnswer Done { get; } = new(Refusal: null);

    /// <summary>Accepted, and to be carried out later.</summary>
    public static ProviderAnswer Accepted { get; } = new(Refusal: null) { IsPending = true };

    public bool IsPending { get; private init; }

    /// <summary>What a capture took, if not all that was held. It may have been an earlier one.</summary>
    public decimal? Received { get; init; }

    public static ProviderAnswer Refused(string reason) => new(reason);
}
