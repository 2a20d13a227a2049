namespace Orderflow.Billing;

/// <summary>A payment as the API shows it. If <c>PaidElsewhere</c> is set, staff have to pay its refunds.</summary>
public sealed record PaymentView(
    Guid OrderId,
    PaymentStatus Status,
    decimal Amount,
    decimal CapturedAmount,
    decimal RefundedAmount,
    string Currency,
    string? Reason,
    ProviderName? Provider,
    IReadOnlyList<RefundView> Refunds,
    DateTimeOffset? HeldUntil,
    Dispute? Dispute,
    string? Reference,
    DateTimeOffset? CapturedAt,
    bool PaidElsewhere,
    Balance Balance,
    decimal Refundable,
    string Etag) : ITagged
{
    public static PaymentView Of(Payment payment)
    {
        var balance = Balances.Of(payment);
        return new(
            payment.OrderId,
            payment.Status,
            payment.Amount,
            balance.Charged,
            balance.Refunded,
            payment.Currency,
            payment.Reason,
            payment.Provider,
            [.. payment.Refunds.Select(refund => RefundView.Of(payment, refund))],
            HeldUntil: payment.State == PaymentState.Authorized ? payment.Seen?.HeldUntil : null,
            payment.Seen?.Dispute,
            payment.Reference,
            payment.CapturedAt,
            payment.IsPaidElsewhere(),
            balance,
            payment.Refundable(),
            payment.ETag());
    }
}

/// <summary>The part of a payment that the shop's role may see too.</summary>
public sealed record BalanceView(Guid OrderId, string Currency, bool PaidElsewhere, Balance Balance)
{
    public static BalanceView Of(Payment payment) =>
        new(payment.OrderId, payment.Currency, payment.IsPaidElsewhere(), Balances.Of(payment));
}

/// <summary>
/// A refund as the API shows it. A pending one waits to be sent, or for the provider to pay it
/// (<c>WithProvider</c>), or for staff to pay it (<c>AwaitsStaff</c>).
/// </summary>
public sealed record RefundView(
    Guid Id,
    Guid OrderId,
    RefundStatus Status,
    decimal Amount,
    string Currency,
    string? Reason,
    string? FailureReason,
    DateTimeOffset RequestedAt,
    bool WithProvider,
    bool AwaitsStaff)
{
    public static RefundView Of(Payment payment, Refund refund) => new(
        refund.Id,
        payment.OrderId,
        refund.Status,
        refund.Amount,
        payment.Currency,
        refund.Reason,
        refund.FailureReason,
        refund.RequestedAt,
        payment.IsWithProvider(refund),
        payment.AwaitsStaff(refund));

    /// <summary>The refund as it was first answered, so that a repeated request gets the same response.</summary>
    public static RefundView AsRequested(Payment payment, Refund refund)
    {
        var wasDoneAtOnce = payment.Provider is null && !refund.IsAccepted;
        var requested = refund with { Status = RefundStatus.Pending, FailureReason = null, IsAccepted = false };
        return Of(payment, wasDoneAtOnce ? refund : requested);
    }
}

public sealed record ProviderView(ProviderName Name);
