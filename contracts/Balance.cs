namespace Orderflow.Contracts;

/// <summary>
/// The current state of an order's money. Only Billing calculates it, so the API, the console and the mails all show
/// the same figures. Of several balances, the one with the highest <c>Revision</c> is the current one.
/// </summary>
/// <param name="Revision">How many <see cref="PaymentBalanceChanged"/> events the order has had.</param>
/// <param name="Ordered">The order's total when it was placed.</param>
/// <param name="Credited">
/// What the cancelled and returned units are worth. For a cancelled order, it is the whole total.
/// </param>
/// <param name="Charged">What has been taken from the buyer.</param>
/// <param name="Refunded">What has gone back to the buyer.</param>
/// <param name="ToCharge">What the buyer still owes.</param>
/// <param name="ToRefund">
/// What the buyer is still owed: pending refunds, and failed refunds that have not been made again.
/// </param>
/// <param name="Credits">How each credit was settled.</param>
public sealed record Balance(
    int Revision,
    decimal Ordered,
    decimal Credited,
    decimal Charged,
    decimal Refunded,
    decimal ToCharge,
    decimal ToRefund,
    IReadOnlyList<CreditPayout> Credits);

/// <summary>How one <see cref="Credit"/> was settled.</summary>
/// <param name="Id">The credit's id.</param>
/// <param name="Amount">What the credit's units are worth.</param>
/// <param name="Refund">What the buyer has got back for the credit, or will get back.</param>
/// <param name="Status">One of <see cref="PayoutStatuses"/>.</param>
public sealed record CreditPayout(Guid Id, decimal Amount, decimal Refund, string Status);

/// <summary>Strings rather than an enum, so that a new status breaks no consumer.</summary>
public static class PayoutStatuses
{
    /// <summary>The refund is on its way, or waits for staff to pay it.</summary>
    public const string Pending = "pending";

    public const string Succeeded = "succeeded";

    public const string Failed = "failed";

    /// <summary>
    /// The refund will not be paid. Either staff decided that, or a connected shop has refunded the units itself.
    /// </summary>
    public const string Withdrawn = "withdrawn";

    /// <summary>The credit is left out of the charge, so there is nothing to refund.</summary>
    public const string NotCharged = "not_charged";

    /// <summary>Earlier refunds have given back all that was charged.</summary>
    public const string NothingLeft = "nothing_left";
}

/// <summary>The balance of an order has changed. Only an order that has a credit or a refund gets this event.</summary>
[EventType("payment.balance_changed")]
public sealed record PaymentBalanceChanged(Guid OrderId, string Currency, Balance Balance) : IEvent;
