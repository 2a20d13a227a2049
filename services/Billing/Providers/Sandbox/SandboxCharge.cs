namespace Orderflow.Billing;

public enum ChargeStatus { Authorized, Captured, Voided, Refunded }

/// <summary>Which later calls the sandbox refuses. The charge's token chooses this.</summary>
public enum SandboxFault { None, FirstCapture, Refunds }

/// <summary>A charge in the sandbox's ledger. Its id is the idempotency key of the call that made it.</summary>
public sealed record SandboxCharge(
    string Id, Guid OrderId, decimal Amount, string Currency, ChargeStatus Status, SandboxFault Fault) : Row
{
    /// <summary>The captured amount, or null for the whole hold.</summary>
    public decimal? Received { get; init; }

    public decimal RefundedAmount { get; init; }

    public decimal CapturedAmount => Status is ChargeStatus.Captured or ChargeStatus.Refunded ? Received ?? Amount : 0;

    public override object Key => Id;

    /// <summary>
    /// Rebuilds a payment's charge after a restore. Unlike a real provider's ledger, the sandbox's is in Billing's
    /// database, so the restore has set it back too.
    /// </summary>
    public static SandboxCharge Recall(Payment payment, IRows rows)
    {
        var id = payment.ChargeId!;
        var charge = rows.Find<SandboxCharge>(id)
            ?? new(id, payment.OrderId, payment.Amount, payment.Currency, ChargeStatus.Authorized, SandboxFault.None);
        var status = payment.State switch
        {
            // Billing releases the hold when there is nothing to capture.
            PaymentState.Captured when payment.Received == 0 => ChargeStatus.Voided,
            PaymentState.Captured => ChargeStatus.Captured,
            PaymentState.Refunded => ChargeStatus.Refunded,
            PaymentState.Voided => ChargeStatus.Voided,
            _ => charge.Status,
        };
        return charge with
        {
            Status = status,
            Received = charge.Received ?? payment.Received,
            RefundedAmount = Math.Max(charge.RefundedAmount, payment.RefundedAmount),
        };
    }
}

/// <summary>The idempotency key of a refund that the sandbox has made.</summary>
public sealed record SandboxRefund(string Id) : Row
{
    public override object Key => Id;
}
