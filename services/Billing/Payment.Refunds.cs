namespace Orderflow.Billing;

public enum RefundStatus { Pending, Succeeded, Failed }

public sealed record Refund(Guid Id, decimal Amount, string? Reason, DateTimeOffset RequestedAt, string? IdempotencyKey)
{
    public RefundStatus Status { get; init; }

    /// <summary>Why the provider refused.</summary>
    public string? FailureReason { get; init; }
}

public sealed partial record Payment
{
    // They are all in the payment's row, which is rewritten at each change.
    private const int MaxRefunds = 500;

    /// <summary>Oldest first. Only the first pending one is with the provider; the others wait their turn.</summary>
    public IReadOnlyList<Refund> Refunds { get; init; } = [];

    public decimal RefundedAmount => Refunds.Where(refund => refund.Status == RefundStatus.Succeeded).Sum(refund => refund.Amount);

    /// <summary>With no amount, refunds all that is left. A refund under way counts as spent.</summary>
    public Outcome<Payment> Refund(Guid id, decimal? amount, string? reason, DateTimeOffset now, string? idempotencyKey = null)
    {
        // The writer decides again when a commit's answer was lost.
        if (Refunds.Any(refund => refund.Id == id))
        {
            return Outcome.Unchanged(this);
        }

        var currency = Chassis.Currency.Of(Currency);
        var left = currency.Round(Amount - Refunds.Where(refund => refund.Status != RefundStatus.Failed).Sum(refund => refund.Amount));
        if (WhyNotRefund(amount, left, currency) is { } refusal)
        {
            return refusal;
        }

        var asked = this with { Refunds = [.. Refunds, new(id, currency.Round(amount ?? left), reason, now, idempotencyKey)] };
        return NextRefund() is null ? SendRefund(asked) : new(asked);
    }

    public Outcome<Payment> Returned(Guid refundId)
    {
        if (NextRefund() is not { } refund || refund.Id != refundId)
        {
            return Outcome.Unchanged(this);
        }

        var after = Replace(refund with { Status = RefundStatus.Succeeded });
        return new Outcome<Payment>(
            after.RefundedAmount == Amount ? after with { Status = PaymentStatus.Refunded } : after,
            new PaymentRefunded(OrderId, refund.Id, refund.Amount, after.RefundedAmount, Currency, refund.Reason)).Then(SendRefund);
    }

    public Outcome<Payment> NotReturned(Guid refundId, string reason) => NextRefund() is { } refund && refund.Id == refundId
        ? SendRefund(Replace(refund with { Status = RefundStatus.Failed, FailureReason = reason }))
        : Outcome.Unchanged(this);

    private static Outcome<Payment> SendRefund(Payment payment) => (payment.NextRefund(), payment.Charge) switch
    {
        (null, _) => new(payment),
        ({ } refund, null) => payment.Returned(refund.Id),
        ({ } refund, { } charge) => new Outcome<Payment>(payment).Intending(new RefundPayment(payment.OrderId, charge, refund.Id, refund.Amount, payment.Currency)),
    };

    private Refusal? WhyNotRefund(decimal? amount, decimal left, Currency currency) => amount switch
    {
        <= 0 => Refusal.Invalid("amount", "Must be more than zero. Leave it out to refund all that is left."),
        { } given when currency.Round(given) != given => Refusal.Invalid("amount", $"Must have at most {currency.Decimals} decimals in {Currency}."),
        _ when Status == PaymentStatus.Refunded => Refusal.Conflict("The payment is refunded in full already."),
        _ when Status != PaymentStatus.Captured => Refusal.Conflict($"The payment is {Json.Name(Status)}, and only a captured one can be refunded."),
        _ when amount > left || (left == 0 && Amount > 0) =>
            Refusal.Conflict($"{left} {Currency} of the {Amount} captured is left to refund, counting refunds under way."),
        _ when Refunds.Count >= MaxRefunds => Refusal.Conflict($"A payment can have at most {MaxRefunds} refunds."),
        _ => null,
    };

    private Refund? NextRefund() => Refunds.FirstOrDefault(refund => refund.Status == RefundStatus.Pending);

    private Payment Replace(Refund changed) => this with { Refunds = [.. Refunds.Select(refund => refund.Id == changed.Id ? changed : refund)] };
}
