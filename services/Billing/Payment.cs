using static Orderflow.Billing.PaymentState;

namespace Orderflow.Billing;

/// <summary>
/// The money of one order. This file has the rules for the order's events, and Payment.Results.cs has those for the
/// provider's answers. Both decide by the <see cref="State"/>, and by how the order has ended.
/// </summary>
public sealed partial record Payment : OrderRow
{
    public required decimal Amount { get; init; }
    public required string Currency { get; init; }
    public string? Reference { get; init; }

    /// <summary>When the shop took the order. Null if Billing handled the order before version 1.2.</summary>
    public DateTimeOffset? OrderedAt { get; init; }

    /// <summary>The order's total, split by tax rate. Null if Billing handled the order before version 1.2.</summary>
    public IReadOnlyList<TaxPart>? Taxes { get; init; }

    /// <summary>Null until the order has shipped or is cancelled. That can happen in any state.</summary>
    public Settlement? Ending { get; init; }

    /// <summary>The provider's id for the charge. A free or external order has none.</summary>
    public string? ChargeId { get; init; }

    /// <summary>The provider that has the charge. Every later call goes there, even if the settings change.</summary>
    public ProviderName? Provider { get; init; }

    /// <summary>How many captures the provider has refused.</summary>
    public int FailedCaptures { get; init; }

    /// <summary>The captured amount, if that is not the order's total.</summary>
    public decimal? Received { get; init; }

    /// <summary>When the money was captured. Null for some payments from before version 1.2.</summary>
    public DateTimeOffset? CapturedAt { get; init; }

    /// <summary>The balance as it was last published.</summary>
    public Balance? PublishedBalance { get; init; }

    public decimal CapturedAmount => State is Captured or Refunded ? Received ?? Amount : 0;

    private Charge? Charge => Provider is { } provider && ChargeId is { } id ? new(provider, id) : null;

    /// <summary>An order is placed, so Billing asks the provider to hold its total.</summary>
    public static Outcome<Payment> Open(Payment? payment, OrderPlaced order)
    {
        payment ??= New(order.OrderId, order.Total, order.Currency);
        payment = payment.WithOrderDetails(order);
        var needsProvider = order.Total != 0 && order.PaymentMethod != OrderPlaced.ExternalPayment;

        return (payment.State, order.PaymentMethod) switch
        {
            (AwaitingOrder, _) when !needsProvider => payment.Authorize(charge: null),
            (AwaitingOrder, { } token) => payment.MoveTo(Authorizing).RequestAuthorization(order, token),

            // The shop's checkout has placed a hold. Billing must take it over, and can then release it.
            (CancelledBeforeOrder, { } token) when AuthorizePayment.IsHold(token) => needsProvider
                ? payment.MoveTo(Voided).RequestAuthorization(order, token)
                : new(payment.MoveTo(Voided)),

            // This includes a copy from the history, which has no token. The original may arrive just after it.
            _ => new(payment),
        };
    }

    /// <summary>A parcel has left. A card can be captured only once, so the first parcel pays for all.</summary>
    public static Outcome<Payment> Capture(Payment? payment, OrderUnitsShipped order, IRows rows)
    {
        payment ??= New(order.OrderId, order.Total, order.Currency);
        payment = payment.WithCredits(order.Credits);

        return (payment.State, payment.Ending) switch
        {
            (Authorized, null) when payment.FailedCaptures == 0 => payment.RequestCapture(),
            _ => payment.RefundCredits(rows.Now),
        };
    }

    /// <summary>The whole order has shipped.</summary>
    public static Outcome<Payment> Capture(Payment? payment, OrderShipped order, IRows rows)
    {
        payment ??= New(order.OrderId, order.Total, order.Currency);
        if (payment.Ending is not null)
        {
            return Outcome.Unchanged(payment);
        }

        var shipped = payment.WithCredits(order.Credits) with { Ending = Settlement.Capture };
        return shipped.Settle().Then(settled => settled.RefundCredits(rows.Now));
    }

    /// <summary>The order is cancelled.</summary>
    public static Outcome<Payment> Void(Payment? payment, OrderCancelled order)
    {
        payment ??= New(order.OrderId, order.Total, order.Currency);
        var cancelled = payment with { Ending = Settlement.Void };

        return (payment.State, payment.Ending) switch
        {
            (AwaitingOrder, null) => new(cancelled.MoveTo(CancelledBeforeOrder)),
            (_, null) => cancelled.Settle(),
            _ => Outcome.Unchanged(payment),
        };
    }

    /// <summary>Staff ask for another attempt after the provider has refused a capture.</summary>
    public Outcome<Payment> RetryCapture() => (State, Ending) switch
    {
        (CaptureFailed, _) => MoveTo(Authorized).Settle(),
        (Authorized, null) when FailedCaptures > 0 => RequestCapture(),
        (Authorized or Captured or Refunded, Settlement.Capture) => Outcome.Unchanged(this),
        _ => Refusal.Conflict(
            $"The payment is {Json.Name(Status)}. "
            + "It is captured when its order ships, and only a failed capture can be retried."),
    };

    private static Payment New(Guid orderId, decimal amount, string currency) =>
        new() { OrderId = orderId, Amount = amount, Currency = currency };

    /// <summary>
    /// Does what the order's ending calls for. The provider's answer and the ending can arrive in either order, so
    /// this runs after each of them.
    /// </summary>
    private Outcome<Payment> Settle() => (State, Ending) switch
    {
        (Authorized, Settlement.Capture) => RequestCapture(),
        (Authorized, Settlement.Void) => RequestVoid(),

        // The hold ended before the order shipped.
        (Voided, Settlement.Capture) => Owed == 0 ? CompleteCapture(Owed) : FailCapture(),

        // The check refunds the money. It asks the provider first, because a part may have been refunded there.
        (Captured, Settlement.Void) when Charge is not null => Check(),

        // The check takes the shortfall off the list of discrepancies, now that the order has ended.
        (_, not null) when Shortfall is not null => new(WithCheckDue()),

        _ => new(this),
    };

    private Outcome<Payment> RequestAuthorization(OrderPlaced order, string token) =>
        Call(new AuthorizePayment(order.OrderId, order.Total, order.Currency, token)
        {
            Customer = order.PaymentCustomer,
            PlacedAt = order.PlacedAt,
        });

    private Outcome<Payment> RequestCapture() => Charge is { } charge
        ? Call(new CapturePayment(OrderId, charge, Attempt: FailedCaptures + 1) { Part = Credits is [] ? null : Owed })
        : CompleteCapture(Owed);

    private Outcome<Payment> RequestVoid() => Charge is { } charge
        ? Call(new VoidPayment(OrderId, charge, WasGranted: true))
        : CompleteVoid();

    /// <summary>Stores the payment, and calls the provider after the commit.</summary>
    private Outcome<Payment> Call(Intent call) => new Outcome<Payment>(this).Intending(call);

    /// <summary>
    /// Keeps what the accountant's export needs. A payment from before version 1.2 gets these details when the
    /// history is sent to Billing again.
    /// </summary>
    private Payment WithOrderDetails(OrderPlaced order) => Taxes is not null ? this : this with
    {
        Reference = order.Reference,
        OrderedAt = order.OrderedAt ?? order.PlacedAt,
        Taxes = order.Taxes ?? [new(Rate: null, order.Total, Math.Min(order.TaxAmount, order.Total))],
    };
}
