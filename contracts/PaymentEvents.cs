namespace Orderflow.Contracts;

/// <summary>The total is held on the buyer's card.</summary>
[EventType("payment.authorized")]
public sealed record PaymentAuthorized(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>The provider refused to hold the total.</summary>
[EventType("payment.declined")]
public sealed record PaymentDeclined(Guid OrderId, decimal Amount, string Currency, string Reason) : IEvent;

/// <summary>The money is taken.</summary>
[EventType("payment.captured")]
public sealed record PaymentCaptured(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>The order has shipped, but the provider refused to hand over the money.</summary>
[EventType("payment.capture_failed")]
public sealed record PaymentCaptureFailed(Guid OrderId, decimal Amount, string Currency, string Reason) : IEvent;

/// <summary>The hold is lifted, and nothing was taken.</summary>
[EventType("payment.voided")]
public sealed record PaymentVoided(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>Money went back to the buyer. <c>Amount</c> is this refund; <c>RefundedAmount</c> is all of the order's so far.</summary>
[EventType("payment.refunded")]
public sealed record PaymentRefunded(Guid OrderId, Guid RefundId, decimal Amount, decimal RefundedAmount, string Currency, string? Reason) : IEvent;
