namespace Orderflow.Billing;

/// <summary>Where a charge is at the provider. These names are stored in <see cref="Payment.Seen"/>.</summary>
public enum ChargeStage
{
    /// <summary>The charge has no money, and may still get some.</summary>
    Open,

    /// <summary>The buyer's bank is processing the payment.</summary>
    Processing,

    Held,

    /// <summary>The money has been captured.</summary>
    Taken,

    Cancelled,
}

public enum DisputeStatus { Open, Won, Lost }

public sealed record Dispute(DisputeStatus Status, decimal Amount);

/// <summary>What a provider has on record about one charge. <c>ReadAt</c> is when Billing asked.</summary>
public sealed record ChargeState(ChargeStage Stage, decimal Amount, string Currency, DateTimeOffset ReadAt)
{
    public decimal Received { get; init; }

    /// <summary>When the hold expires.</summary>
    public DateTimeOffset? HeldUntil { get; init; }

    /// <summary>Why the charge is open or cancelled.</summary>
    public string? Reason { get; init; }

    public Dispute? Dispute { get; init; }

    /// <summary>Oldest first. This includes the refunds that were made in the provider's dashboard.</summary>
    public IReadOnlyList<Refund> Refunds { get; init; } = [];

    /// <summary>How much of the buyer's money is held, on its way, or captured and not refunded.</summary>
    public decimal Outstanding() => Stage switch
    {
        ChargeStage.Held or ChargeStage.Processing => Amount,
        ChargeStage.Taken => Received - Refund.Sum(Refunds),
        _ => 0,
    };
}
