namespace Orderflow.Billing;

/// <summary>What a call to the provider has achieved. <see cref="Payment.Handle"/> decides what follows.</summary>
public abstract record CallResult;

public abstract record AuthorizationResult : CallResult;

/// <summary>
/// The charge has an id, and this call has held no money. Billing stores the id, and then sends the request again.
/// </summary>
public sealed record ChargeIdentified(Charge Charge, AuthorizePayment Request) : AuthorizationResult;

public sealed record HoldPlaced(Charge Charge) : AuthorizationResult;

/// <summary>The buyer has paid already, or the money will arrive in some days. A check shows which.</summary>
public sealed record PayingWithoutHold : AuthorizationResult;

public sealed record ChargeDeclined(string Reason) : AuthorizationResult;

public sealed record MoneyCaptured(decimal Amount) : CallResult;

public sealed record CaptureRefused(int Attempt, string Reason) : CallResult;

public sealed record HoldReleased : CallResult;
