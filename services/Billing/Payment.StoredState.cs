using System.Text.Json.Serialization;

namespace Orderflow.Billing;

// This file translates between the states that the rules use and the values that are stored. It is the only place
// that compares a reason's text. The stored values cannot change: during a rolling upgrade, replicas of the last
// release read and write the same rows.

public sealed partial record Payment
{
    private const string ProcessingReason = "processing";
    private const string AlreadyCapturedReason = "already_captured";

    /// <summary>A time before every real one. It is stored for "due at once" and for "never read".</summary>
    private static readonly DateTimeOffset LongAgo = DateTimeOffset.UnixEpoch;

    public PaymentStatus Status { get; init; }

    /// <summary>False until Billing has acted on <c>order.placed</c>.</summary>
    public bool IsOpened { get; init; }

    /// <summary>Tells staff why the payment is pending, declined or voided, or why its capture was refused.</summary>
    public string? Reason { get; init; }

    [JsonIgnore]
    public PaymentState State => Status switch
    {
        PaymentStatus.Pending when Reason == ProcessingReason => PaymentState.Processing,
        PaymentStatus.Pending => IsOpened ? PaymentState.Authorizing : PaymentState.AwaitingOrder,
        PaymentStatus.Authorized => PaymentState.Authorized,
        PaymentStatus.Declined when Reason == AlreadyCapturedReason => PaymentState.DeclinedButPaid,
        PaymentStatus.Declined => PaymentState.Declined,
        PaymentStatus.Voided => IsOpened ? PaymentState.Voided : PaymentState.CancelledBeforeOrder,
        PaymentStatus.Captured => PaymentState.Captured,
        PaymentStatus.CaptureFailed => PaymentState.CaptureFailed,
        PaymentStatus.Refunded => PaymentState.Refunded,
        _ => throw new InvalidOperationException($"The payment has the unknown status {Status}."),
    };

    private Payment MoveTo(PaymentState state) => state switch
    {
        PaymentState.CancelledBeforeOrder => this with { Status = PaymentStatus.Voided, IsOpened = false },
        PaymentState.Authorizing => Opened(PaymentStatus.Pending),
        PaymentState.Processing => Opened(PaymentStatus.Pending) with { Reason = ProcessingReason },
        PaymentState.Authorized => Opened(PaymentStatus.Authorized),
        PaymentState.Declined => Opened(PaymentStatus.Declined),
        PaymentState.Voided => Opened(PaymentStatus.Voided),
        PaymentState.Captured => Opened(PaymentStatus.Captured),
        PaymentState.CaptureFailed => Opened(PaymentStatus.CaptureFailed),
        PaymentState.Refunded => Opened(PaymentStatus.Refunded),
        _ => throw new ArgumentOutOfRangeException(nameof(state), state, "No rule moves a payment to this state."),
    };

    private Payment Opened(PaymentStatus status) => this with { Status = status, IsOpened = true };

    /// <summary>Puts the payment first in line for <see cref="DueChecks"/>, whatever a replica's clock says.</summary>
    private Payment WithCheckDue() => this with { CheckAt = LongAgo };

    /// <summary>What an event implies about the charge. Every real answer from the provider counts as newer.</summary>
    private ChargeState ImpliedChargeState(ChargeStage stage) => new(stage, Amount, Currency, ReadAt: LongAgo);
}

public sealed partial record Refund
{
    private const string WithdrawnReason = "withdrawn";

    [JsonIgnore]
    public RefundState State => Status switch
    {
        RefundStatus.Pending => IsAccepted ? RefundState.Accepted : RefundState.Requested,
        RefundStatus.Succeeded => RefundState.Succeeded,
        _ => FailureReason == WithdrawnReason ? RefundState.Withdrawn : RefundState.Failed,
    };

    /// <summary>The refund is for a change that was made in a connected shop, which pays the buyer itself.</summary>
    [JsonIgnore]
    public bool IsPaidByShop => Reason == Credit.ChangedInShop;

    public Refund AsAccepted() => this with { IsAccepted = true };

    public Refund AsSucceeded() => this with { Status = RefundStatus.Succeeded };

    public Refund AsFailed(string? reason) => this with { Status = RefundStatus.Failed, FailureReason = reason };

    public Refund AsWithdrawn() => AsFailed(WithdrawnReason);
}
