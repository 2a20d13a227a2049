namespace Orderflow.Billing;

/// <summary>Where a refund is. Billing's rules decide by this state.</summary>
public enum RefundState
{
    /// <summary>The refund waits for its turn, or for the provider's answer.</summary>
    Requested,

    /// <summary>The provider has yet to pay it. If the money was collected elsewhere, staff have to.</summary>
    Accepted,

    Succeeded,

    /// <summary>The provider has refused it, or has got the money back. The buyer is still owed the amount.</summary>
    Failed,

    /// <summary>Staff have decided not to pay it. The buyer is not owed the amount.</summary>
    Withdrawn,
}

/// <summary>A <see cref="RefundState"/> in less detail, as the API shows it and the database stores it.</summary>
public enum RefundStatus { Pending, Succeeded, Failed }

public sealed partial record Refund(
    Guid Id, decimal Amount, [property: Personal] string? Reason, DateTimeOffset RequestedAt, string? IdempotencyKey)
{
    public RefundStatus Status { get; init; }

    /// <summary>Why the provider refused.</summary>
    public string? FailureReason { get; init; }

    /// <summary>True once the refund has been <see cref="RefundState.Accepted"/>. It then stays true.</summary>
    public bool IsAccepted { get; init; }

    /// <summary>When the money left the shop. Null until then, and for a refund from before version 1.2.</summary>
    public DateTimeOffset? BookedAt { get; init; }

    /// <summary>When the refund failed. If it had been booked, that is when the money came back.</summary>
    public DateTimeOffset? FailedAt { get; init; }

    /// <summary>The total of the refunds that have succeeded or are still pending.</summary>
    public static decimal Sum(IEnumerable<Refund> refunds) =>
        refunds.Where(refund => refund.Status != RefundStatus.Failed).Sum(refund => refund.Amount);
}
