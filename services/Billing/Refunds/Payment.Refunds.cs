namespace Orderflow.Billing;

public sealed partial record Payment
{
    // All the refunds are in the payment's row, which is rewritten at each change.
    private const int MaxRefunds = 500;

    /// <summary>Oldest first. They are sent to the provider one at a time.</summary>
    public IReadOnlyList<Refund> Refunds { get; init; } = [];

    public decimal RefundedAmount =>
        Refunds.Where(refund => refund.State == RefundState.Succeeded).Sum(refund => refund.Amount);

    private decimal LeftToRefund => CapturedAmount - Billing.Refund.Sum(Refunds);

    /// <summary>Whether the provider has accepted the refund, and has yet to pay it.</summary>
    public bool IsWithProvider(Refund refund) => refund.State == RefundState.Accepted && Provider is not null;

    /// <summary>Changes when a refund is requested, but not when a refund changes its state.</summary>
    public string ETag() => ETags.Of(new { OrderId, Refunds = Refunds.Select(refund => refund.Id) });

    /// <summary>What a refund with no amount would pay now. Zero if it would be refused.</summary>
    public decimal Refundable()
    {
        var currency = Chassis.Currency.Of(Currency);
        var left = currency.Round(LeftToRefund);
        var isAllowed = ValidateRefund(amount: null, left, currency) is null;
        return currency.Pad(isAllowed ? left : 0);
    }

    public bool HasRefund(Guid id) => FindRefund(id) is not null;

    /// <summary>Requests a refund. With no amount, it refunds all that is left.</summary>
    public Outcome<Payment> Refund(
        Guid id, decimal? amount, string? reason, DateTimeOffset now, string? idempotencyKey = null)
    {
        // The writer runs a decision again if it cannot tell whether the commit succeeded.
        if (HasRefund(id))
        {
            return Outcome.Unchanged(this);
        }

        var currency = Chassis.Currency.Of(Currency);
        var left = currency.Round(LeftToRefund);
        if (ValidateRefund(amount, left, currency) is { } refusal)
        {
            return refusal;
        }

        var refund = new Refund(id, currency.Round(amount ?? left), reason, now, idempotencyKey);
        return QueueRefunds([.. Refunds, refund]);
    }

    public Outcome<Payment> RefundAccepted(Guid refundId) =>
        HandleRefundAnswer(refundId, refund => refund.AsAccepted());

    public Outcome<Payment> RefundSucceeded(Guid refundId) =>
        HandleRefundAnswer(refundId, refund => refund.AsSucceeded());

    public Outcome<Payment> RefundFailed(Guid refundId, string reason) =>
        HandleRefundAnswer(refundId, refund => refund.AsFailed(reason));

    private Refusal? ValidateRefund(decimal? amount, decimal left, Currency currency) => amount switch
    {
        <= 0 => Refusal.Invalid("amount", "Must be more than zero. Leave it empty to refund all that is left."),
        { } given when currency.Round(given) != given =>
            Refusal.Invalid("amount", $"Must have at most {currency.Decimals} decimals in {Currency}."),
        _ when State == PaymentState.Refunded => Refusal.Conflict("The payment is refunded in full already."),
        _ when State != PaymentState.Captured =>
            Refusal.Conflict($"The payment is {Json.Name(Status)}, and only a captured one can be refunded."),
        _ when amount > left || (left == 0 && Amount > 0) => Refusal.Conflict(
            $"{left} {Currency} of the {CapturedAmount} captured is left to refund, counting refunds under way."),
        _ when Refunds.Count >= MaxRefunds => Refusal.Conflict($"A payment can have at most {MaxRefunds} refunds."),
        _ => null,
    };

    /// <summary>Stores the longer list. A new refund is sent now, unless an earlier one awaits its answer.</summary>
    private Outcome<Payment> QueueRefunds(IReadOnlyList<Refund> refunds)
    {
        var isCallInProgress = NextRefund() is not null;
        var queued = this with { Refunds = refunds };
        return isCallInProgress ? new(queued) : queued.SendNextRefund();
    }

    private Outcome<Payment> SendNextRefund() => (NextRefund(), Charge) switch
    {
        (null, _) => new(this),
        ({ } refund, { } charge) => Call(new RefundPayment(OrderId, charge, refund.Id, refund.Amount, Currency)),
        ({ } refund, null) when refund.Amount == 0 || refund.IsPaidByShop => RefundSucceeded(refund.Id),

        // The money was collected elsewhere. The refund waits until staff confirm that they have paid it.
        ({ } refund, null) => RefundAccepted(refund.Id),
    };

    /// <summary>Only the next refund has a call in progress, so an answer about any other is a repeat.</summary>
    private Outcome<Payment> HandleRefundAnswer(Guid refundId, Func<Refund, Refund> change) =>
        NextRefund() is { } refund && refund.Id == refundId
            ? PublishRefund(change(refund)).Then(payment => payment.SendNextRefund())
            : Outcome.Unchanged(this);

    /// <summary>Records the refunds that were made or have changed at the provider.</summary>
    private Outcome<Payment> UpdateRefunds(IReadOnlyList<Refund> atProvider)
    {
        var outcome = new Outcome<Payment>(this);
        if (State is not (PaymentState.Captured or PaymentState.Refunded))
        {
            return outcome;
        }

        foreach (var refund in atProvider)
        {
            outcome = outcome.Then(payment => payment.UpdateRefund(refund));
        }

        return outcome;
    }

    /// <summary>A <c>Requested</c> refund has no rule here, because its own call will bring an answer.</summary>
    private Outcome<Payment> UpdateRefund(Refund atProvider)
    {
        // The provider booked the refund when it was made, which may be long before this check.
        static Refund Booked(Refund refund) => refund with { BookedAt = refund.BookedAt ?? refund.RequestedAt };

        return (FindRefund(atProvider.Id), atProvider.Status) switch
        {
            (null, not RefundStatus.Failed) => PublishRefund(Booked(atProvider)),
            ({ State: RefundState.Accepted } known, RefundStatus.Succeeded) =>
                PublishRefund(Booked(known).AsSucceeded()),
            ({ State: RefundState.Accepted or RefundState.Succeeded } known, RefundStatus.Failed) =>
                PublishRefund(Booked(known).AsFailed(atProvider.FailureReason)),
            _ => Outcome.Unchanged(this),
        };
    }

    private Outcome<Payment> PublishRefund(Refund refund)
    {
        var payment = WithRefund(refund);
        var refunded = payment.RefundedAmount;
        IEvent published = refund.Status switch
        {
            RefundStatus.Succeeded =>
                new PaymentRefunded(OrderId, refund.Id, refund.Amount, refunded, Currency, refund.Reason),
            RefundStatus.Failed => new PaymentRefundFailed(
                OrderId, refund.Id, refund.Amount, refunded, Currency, refund.FailureReason ?? "refund_declined"),
            _ => new PaymentRefundPending(OrderId, refund.Id, refund.Amount, Currency, refund.Reason),
        };

        // A check follows a pending refund, lists a failed one, and holds the shipment of an order that is still open.
        var needsCheck = Ending != Settlement.Capture
            || payment.Refunds.Any(other => other.State is not (RefundState.Requested or RefundState.Succeeded));
        return new(needsCheck ? payment.WithCheckDue() : payment, published);
    }

    /// <summary>Adds the refund, or replaces the one with its id.</summary>
    private Payment WithRefund(Refund changed)
    {
        IReadOnlyList<Refund> refunds = HasRefund(changed.Id)
            ? [.. Refunds.Select(refund => refund.Id == changed.Id ? changed : refund)]
            : [.. Refunds, changed];
        var payment = this with { Refunds = refunds };
        var isRefundedInFull = payment.RefundedAmount == CapturedAmount;
        return payment.MoveTo(isRefundedInFull ? PaymentState.Refunded : PaymentState.Captured);
    }

    private Refund? FindRefund(Guid id) => Refunds.FirstOrDefault(refund => refund.Id == id);

    private Refund? NextRefund() => Refunds.FirstOrDefault(refund => refund.State == RefundState.Requested);
}
