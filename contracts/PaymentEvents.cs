namespace Orderflow.Contracts;

/// <summary>The total is held on the buyer's card, or has been paid.</summary>
[EventType("payment.authorized")]
public sealed record PaymentAuthorized(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>The payment provider refused to authorise the total.</summary>
[EventType("payment.declined")]
public sealed record PaymentDeclined(Guid OrderId, decimal Amount, string Currency, string Reason) : IEvent;

/// <summary>The money has been taken from the buyer.</summary>
[EventType("payment.captured")]
public sealed record PaymentCaptured(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>The order has shipped, but the payment provider refused to capture the money.</summary>
[EventType("payment.capture_failed")]
public sealed record PaymentCaptureFailed(Guid OrderId, decimal Amount, string Currency, string Reason) : IEvent;

/// <summary>The authorisation is cancelled, and no money was taken.</summary>
[EventType("payment.voided")]
public sealed record PaymentVoided(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>
/// Money went back to the buyer. <c>Amount</c> is this refund. <c>RefundedAmount</c> is the sum of the order's refunds
/// so far.
/// </summary>
[EventType("payment.refunded")]
public sealed record PaymentRefunded(
    Guid OrderId,
    Guid RefundId,
    decimal Amount,
    decimal RefundedAmount,
    string Currency,
    [property: Personal] string? Reason) : IEvent
{
    /// <summary>The order's balance, including this refund. Null in an event from before version 1.2.</summary>
    public Balance? Balance { get; init; }
}

/// <summary>The buyer's bank has not yet said whether it will pay. A direct debit takes about a week.</summary>
[EventType("payment.processing")]
public sealed record PaymentProcessing(Guid OrderId, decimal Amount, string Currency) : IEvent;

/// <summary>
/// The order has not shipped, and its payment is no longer certain. Of these events and the
/// <see cref="PaymentRecovered"/> events, the one with the highest <c>Notice</c> is the current one.
/// </summary>
[EventType("payment.lost")]
public sealed record PaymentLost(Guid OrderId, int Notice, string Reason) : IEvent;

/// <summary>The payment is certain again, after a <see cref="PaymentLost"/> event.</summary>
[EventType("payment.recovered")]
public sealed record PaymentRecovered(Guid OrderId, int Notice) : IEvent;

/// <summary>
/// A refund is waiting to be paid. The payment provider pays it, or staff do if the money was collected elsewhere.
/// </summary>
[EventType("payment.refund_pending")]
public sealed record PaymentRefundPending(
    Guid OrderId, Guid RefundId, decimal Amount, string Currency, [property: Personal] string? Reason) : IEvent;

/// <summary>A refund did not reach the buyer. This can follow its <see cref="PaymentRefunded"/>, weeks later.</summary>
[EventType("payment.refund_failed")]
public sealed record PaymentRefundFailed(
    Guid OrderId, Guid RefundId, decimal Amount, decimal RefundedAmount, string Currency, string Reason) : IEvent;

/// <summary>
/// The buyer's bank is reclaiming the money, or the status of that dispute has changed. <c>Status</c> is <c>open</c>,
/// <c>won</c> or <c>lost</c>.
/// </summary>
[EventType("payment.disputed")]
public sealed record PaymentDisputed(Guid OrderId, decimal Amount, string Currency, string Status) : IEvent;
