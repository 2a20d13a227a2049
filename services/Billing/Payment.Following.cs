using static Orderflow.Billing.PaymentStatus;

namespace Orderflow.Billing;

/// <summary>The books follow the provider's records: late payments, lapsed holds, and what people do in its dashboard.</summary>
public sealed partial record Payment
{
    private const string Processing = "processing";

    // Version 1.0 declined a paid charge so, and told the shop to place the order again as paid elsewhere.
    private const string LeftWithTheShop = "already_captured";

    private static readonly DateTimeOffset AtOnce = DateTimeOffset.UnixEpoch;
    private static readonly TimeSpan CaptureAhead = TimeSpan.FromDays(1);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromHours(1);

    /// <summary>When to ask the provider next, if its news does not come first.</summary>
    public DateTimeOffset? CheckAt { get; init; }

    /// <summary>The provider's last word, less the refunds.</summary>
    public ChargeState? Seen { get; init; }

    private Guid ReturnId => Ids.Of($"{OrderId} cancelled");

    public static Outcome Follow(Payment? payment, CheckPayment asked, ChargeState state, IRows rows)
    {
        var (charge, isUnclaimed) = (asked.Charge, rows.Find<ChargeClaim>(asked.Charge.Id) is null);
        var followed = payment switch
        {
            { Seen: { } seen } when seen.ReadAt > state.ReadAt && payment.Charge == charge => Outcome.Unchanged(payment),
            not null when payment.Charge == charge => payment.Follow(state, rows),
            // A restore has lost the link, and the provider still has the order's id on the charge.
            { ChargeId: null, Status: Pending or Voided } when isUnclaimed && state.Outstanding() > 0 =>
                (payment with { Provider = charge.Provider, ChargeId = charge.Id, IsOpened = true, Reason = Processing }).Follow(state, rows).Storing(new ChargeClaim(charge.Id, payment.OrderId)),
            _ => null,
        };
        return PaymentAudit.OfCharge(followed ?? Outcome.Nothing, rows, asked, state, isStray: followed is null, isSecond: payment?.ChargeId is not null);
    }

    public Outcome<Payment> Check() => Charge is { } charge ? new Outcome<Payment>(this).Intending(new CheckPayment(OrderId, charge)) : new(this);

    /// <summary>The buyer pays with no hold.</summary>
    public Outcome<Payment> Paying() => Status == Pending ? (this with { Reason = Processing }).Check() : Outcome.Unchanged(this);

    /// <summary>Its time has come. It comes again at the end of a hold, in case the provider cannot be reached until then.</summary>
    public Outcome<Payment> Due(IRows rows) => CheckAt <= rows.Now
        ? (this with { CheckAt = Status == Authorized && Seen?.HeldUntil > rows.Now ? Seen.HeldUntil : null }).Check().Then(payment => payment.Review(rows))
        : Outcome.Unchanged(this);

    private Outcome<Payment> Follow(ChargeState state, IRows rows) => Advance(state)
        .Then(payment => state.Refunds.Where(_ => payment.Status is Captured or Refunded)
            .Aggregate(new Outcome<Payment>(payment), (outcome, refund) => outcome.Then(next => next.FollowRefund(refund))))
        .Then(payment => payment.Act(state, rows.Now))
        .Then(payment => payment.Repay(rows.Now))
        .Then(payment => payment.Remember(state, rows.Now))
        .Then(payment => payment.Review(rows));

    private Outcome<Payment> Advance(ChargeState state) => (Status, state.Stage) switch
    {
        // Billing's own call is under way, and brings its own answer.
        (Pending, _) when Reason != Processing => new(this),
        (Pending, ChargeStage.Processing) when Seen?.Stage != state.Stage => new Outcome<Payment>(this, new PaymentProcessing(OrderId, Amount, Currency)).Noting(Charge),
        (Pending, ChargeStage.Open or ChargeStage.Cancelled) => Refused(state.Reason ?? "not_authorized"),
        (Pending, ChargeStage.Held or ChargeStage.Taken) => (Misfit(state) is { } reason ? Refused(reason) : Granted(Charge)).Then(payment => payment.Advance(state)),

        (Authorized or CaptureFailed or Declined or Voided, ChargeStage.Taken) when state.Currency == Currency && Reason != LeftWithTheShop => Receive(state.Received),
        (Authorized, ChargeStage.Cancelled) when Ending != Settlement.Capture => (this with { Reason = Ending is null ? state.Reason : null }).Lifted(),
        (Declined or Voided, ChargeStage.Open or ChargeStage.Held) when Seen?.Stage != state.Stage => Abandon(new(this)),
        _ => new(this),
    };

    private string? Misfit(ChargeState state) =>
        state.Currency != Currency ? "currency_mismatch"
        : (state.Stage == ChargeStage.Taken ? state.Received : state.Amount) != Amount ? "amount_mismatch"
        : state.Outstanding() != Amount || state.Dispute is not null ? "already_refunded"
        : null;

    private Outcome<Payment> Receive(decimal received) => new Outcome<Payment>(
        this with { Status = Captured, Reason = null, Received = received == Amount ? null : received, Ending = Status == Declined ? Settlement.Void : Ending },
        new PaymentCaptured(OrderId, received, Currency)).Noting(Charge);

    private Outcome<Payment> Act(ChargeState state, DateTimeOffset now) => (Status, Ending, state.Stage) switch
    {
        (Authorized, null, ChargeStage.Held) when FailedCaptures == 0 && state.HeldUntil - CaptureAhead <= now => Capturing(),
        (Captured, Settlement.Void, ChargeStage.Taken) when Refund(ReturnId, null, null, now) is { Refusal: null } returning => returning,
        // The books cannot hold another currency, so it goes back beside them.
        (Declined or Voided, _, ChargeStage.Taken) when state.Currency != Currency && Reason != LeftWithTheShop && state.Outstanding() > 0 && state.Refunds.All(refund => refund.Id != ReturnId) =>
            new Outcome<Payment>(this).Intending(new RefundPayment(OrderId, Charge!, ReturnId, state.Outstanding(), state.Currency)),
        _ => new(this),
    };

    private Outcome<Payment> Remember(ChargeState state, DateTimeOffset now)
    {
        var next = (Status, state.HeldUntil) switch
        {
            _ when state.Stage == ChargeStage.Processing || state.Refunds.Any(refund => refund.Status == RefundStatus.Pending) => now + CheckInterval,
            (Authorized, { } end) => end - CaptureAhead > now ? end - CaptureAhead : end > now ? end : now + CheckInterval,
            // The answer is older than the hold.
            (Authorized, null) when state.Stage == ChargeStage.Open => now + TimeSpan.FromMinutes(1),
            _ => (DateTimeOffset?)null,
        };

        // Outside the books, the refunds are all that tells whether the money is back.
        var after = this with { CheckAt = next, Seen = Status is Captured or Refunded ? state with { Refunds = [] } : state };
        return state.Dispute is { } dispute && dispute != Seen?.Dispute ? new(after, new PaymentDisputed(OrderId, dispute.Amount, state.Currency, Json.Name(dispute.Status))) : new(after);
    }
}
