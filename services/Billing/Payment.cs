using static Orderflow.Billing.PaymentStatus;

namespace Orderflow.Billing;

public enum PaymentStatus { Pending, Authorized, Declined, Voided, Captured, CaptureFailed, Refunded }

/// <summary>How the order ended, and so what is to become of the hold on the card.</summary>
public enum Settlement { Capture, Void }

/// <summary>Billing's books for one order. At most one call to the provider is under way for it at a time.</summary>
public sealed record Payment : OrderRow
{
    public required decimal Amount { get; init; }
    public required string Currency { get; init; }
    public PaymentStatus Status { get; init; }
    public Settlement? Ending { get; init; }

    /// <summary>False until the order itself has been heard.</summary>
    public bool IsOpened { get; init; }

    /// <summary>The provider's id for the hold. A free or external order has none.</summary>
    public string? ChargeId { get; init; }

    /// <summary>Why the provider declined, or refused the capture.</summary>
    public string? Reason { get; init; }

    public static Outcome<Payment> Open(Payment? payment, OrderPlaced order)
    {
        if (payment is { IsOpened: true } or { Status: Voided })
        {
            return Outcome.Unchanged(payment);
        }

        var opened = (payment ?? Blank(order.OrderId, order.Total, order.Currency)) with { IsOpened = true };
        return order switch
        {
            { Total: 0 } or { PaymentMethod: OrderPlaced.ExternalPayment } => opened.Granted(chargeId: null),
            { PaymentMethod: { } token } => new Outcome<Payment>(opened).Intending(new AuthorizePayment(order.OrderId, order.Total, order.Currency, token)),
            // A copy from the history, which has no token. The original may be just behind it.
            _ => new(opened with { IsOpened = false }),
        };
    }

    public static Outcome<Payment> Capture(Payment? payment, OrderShipped order) => payment switch
    {
        null => new(Blank(order.OrderId, order.Total, order.Currency) with { Ending = Settlement.Capture }),
        { Ending: null } => Settle(payment with { Ending = Settlement.Capture }),
        _ => Outcome.Unchanged(payment),
    };

    public static Outcome<Payment> Void(Payment? payment, OrderCancelled order) => payment switch
    {
        // The cancellation overtook the order: remember it, so that the order charges nothing.
        null => new(Blank(order.OrderId, order.Total, order.Currency) with { Ending = Settlement.Void, Status = Voided }),
        { Ending: null } => Settle(payment with { Ending = Settlement.Void }),
        _ => Outcome.Unchanged(payment),
    };

    /// <summary>The provider holds the money. If the order has ended meanwhile, the hold is settled at once.</summary>
    public Outcome<Payment> Granted(string? chargeId) => Status == Pending
        ? new Outcome<Payment>(this with { Status = Authorized, ChargeId = chargeId }, new PaymentAuthorized(OrderId, Amount, Currency)).Then(Settle)
        : Outcome.Unchanged(this);

    public Outcome<Payment> Refused(string reason) => Status switch
    {
        Pending => new(this with { Status = Declined, Reason = reason }, new PaymentDeclined(OrderId, Amount, Currency, reason)),
        _ => Outcome.Unchanged(this),
    };

    public Outcome<Payment> Taken() => Status == Authorized
        ? new(this with { Status = Captured, Reason = null }, new PaymentCaptured(OrderId, Amount, Currency))
        : Outcome.Unchanged(this);

    public Outcome<Payment> NotTaken(string reason) => Status == Authorized
        ? new(this with { Status = CaptureFailed, Reason = reason }, new PaymentCaptureFailed(OrderId, Amount, Currency, reason))
        : Outcome.Unchanged(this);

    public Outcome<Payment> Lifted() => Status == Authorized
        ? new(this with { Status = Voided }, new PaymentVoided(OrderId, Amount, Currency))
        : Outcome.Unchanged(this);

    private static Payment Blank(Guid orderId, decimal amount, string currency) => new() { OrderId = orderId, Amount = amount, Currency = currency };

    /// <summary>Acts once both are known: that there is a hold, and how the order ended.</summary>
    private static Outcome<Payment> Settle(Payment payment) => (payment.Status, payment.Ending, payment.ChargeId) switch
    {
        (Authorized, Settlement.Capture, null) => payment.Taken(),
        (Authorized, Settlement.Void, null) => payment.Lifted(),
        (Authorized, Settlement.Capture, { } charge) => new Outcome<Payment>(payment).Intending(new CapturePayment(payment.OrderId, charge)),
        (Authorized, Settlement.Void, { } charge) => new Outcome<Payment>(payment).Intending(new VoidPayment(payment.OrderId, charge)),
        _ => new(payment),
    };
}
