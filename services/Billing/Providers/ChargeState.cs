namespace Orderflow.Billing;

/// <summary><c>Open</c> has no money and may still get some. <c>Processing</c> is with the buyer's bank.</summary>
public enum ChargeStage { Open, Processing, Held, Taken, Cancelled }

public enum DisputeStatus { Open, Won, Lost }

public sealed record Dispute(DisputeStatus Status, decimal Amount);

/// <summary>What a provider has on record about one charge. <c>ReadAt</c> is when it was asked.</summary>
public sealed record ChargeState(ChargeStage Stage, decimal Amount, string Currency, DateTimeOffset ReadAt)
{
    public decimal Received { get; init; }

    /// <summary>When a hold runs out.</summary>
    public DateTimeOffset? HeldUntil { get; init; }

    /// <summary>Why it is open or cancelled.</summary>
    public string? Reason { get; init; }

    public Dispute? Dispute { get; init; }

    /// <summary>Oldest first, whoever made them.</summary>
    public IReadOnlyList<Refund> Refunds { get; init; } = [];

    /// <summary>What the buyer is without, or is about to be.</summary>
    public decimal Outstanding() => Stage switch
    {
        ChargeStage.Held or ChargeStage.Processing => Amount,
        ChargeStage.Taken => Received - Refund.Sum(Refunds),
        _ => 0,
    };
}
