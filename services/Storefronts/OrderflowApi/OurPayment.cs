namespace Orderflow.Storefronts;

public sealed record OurRefund(Guid Id, string Status, decimal Amount, string? Reason, bool AwaitsStaff);

/// <summary>A payment as Orderflow's API returns it.</summary>
public sealed record OurPayment(Guid OrderId, string Status, decimal CapturedAmount, decimal RefundedAmount)
{
    public IReadOnlyList<OurRefund> Refunds { get; init; } = [];

    public Balance? Balance { get; init; }

    public bool IsCaptured => Status is "captured" or "refunded";

    /// <summary>The money that has not been refunded. A refund that waits for staff is not subtracted yet.</summary>
    public decimal Kept => CapturedAmount - RefundedAmount;

    public decimal AwaitingStaff => Refunds.Where(refund => refund.AwaitsStaff).Sum(refund => refund.Amount);

    /// <summary>Whether the refund is for cancelled or returned units. Such a refund has its credit's id.</summary>
    public bool IsForUnits(OurRefund refund) => Balance?.Credits.Any(credit => credit.Id == refund.Id) == true;
}
