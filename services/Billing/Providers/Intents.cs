namespace Orderflow.Billing;

// Billing's calls to a provider. Each is stored as JSON until it has an answer, so none of these names can change.

/// <summary>
/// Asks for a hold. Billing stores the token only here, until the call has an answer. If the provider needs two
/// calls, the second one has the <c>Charge</c>.
/// </summary>
public sealed record AuthorizePayment(
    Guid OrderId, decimal Amount, string Currency, string Token, Charge? Charge = null) : Intent(OrderId)
{
    /// <summary>The provider's id for the customer, if the token is a saved card.</summary>
    public string? Customer { get; init; }

    public DateTimeOffset? PlacedAt { get; init; }

    /// <summary>Whether a token names a payment that the shop's checkout has begun, rather than a card.</summary>
    public static bool IsHold(string? token) => token?.StartsWith("pi_", StringComparison.Ordinal) == true;
}

public sealed record CapturePayment(Guid OrderId, Charge Charge, int Attempt) : Intent(OrderId)
{
    /// <summary>The amount to capture, or null for the whole hold. The provider releases the remainder.</summary>
    public decimal? Part { get; init; }
}

/// <summary>
/// Releases a hold. <c>WasGranted</c> is false if the payment was never authorised, so the charge may not even exist.
/// </summary>
public sealed record VoidPayment(Guid OrderId, Charge Charge, bool WasGranted) : Intent(OrderId);

public sealed record RefundPayment(Guid OrderId, Charge Charge, Guid RefundId, decimal Amount, string Currency)
    : Intent(OrderId);

/// <summary>Reads what the provider has on record about a charge. Billing may not know the order.</summary>
public sealed record CheckPayment(Guid OrderId, Charge Charge) : Intent(OrderId);
