namespace Orderflow.Billing;

/// <summary>
/// A payment provider. A call that is repeated with the same idempotency key has no further effect. A method that
/// does not know the outcome throws, and is retried later. It returns a refusal only if the provider clearly said no.
/// </summary>
public interface IPaymentProvider
{
    ProviderName Name { get; }

    Task<AuthorizationResult> AuthorizeAsync(AuthorizePayment request, string key, CancellationToken cancellation);

    Task<ProviderAnswer> CaptureAsync(CapturePayment request, string key, CancellationToken cancellation);

    /// <summary>Releases a hold. Returns false if the money has been captured already, or is on its way.</summary>
    Task<bool> VoidAsync(VoidPayment request, string key, CancellationToken cancellation);

    Task<ProviderAnswer> RefundAsync(RefundPayment request, string key, CancellationToken cancellation);

    Task<ChargeState> ReadAsync(Charge charge, CancellationToken cancellation);
}

/// <summary>The answer to a capture or a refund. <c>Refusal</c> is the provider's reason, if it has refused.</summary>
public sealed record ProviderAnswer(string? Refusal)
{
    public static ProviderAnswer Done { get; } = new(Refusal: null);

    /// <summary>The provider has accepted the request, and will carry it out later.</summary>
    public static ProviderAnswer Accepted { get; } = new(Refusal: null) { IsPending = true };

    public bool IsPending { get; private init; }

    /// <summary>The captured amount, or null for the whole hold. An earlier capture may have taken it.</summary>
    public decimal? Received { get; init; }

    public static ProviderAnswer Refused(string reason) => new(reason);
}
