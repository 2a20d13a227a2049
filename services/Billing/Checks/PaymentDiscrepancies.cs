namespace Orderflow.Billing;

/// <summary>The problems that only a person can fix. Each one is listed for as long as its condition holds.</summary>
public static class PaymentDiscrepancies
{
    private static readonly Discrepancy RefundDue = new(
        "refund_due",
        "Pay the buyer in the way that they paid you. "
        + "Then confirm the refund on the order's page, which tells the buyer.");

    private static readonly Discrepancy MoneyLost = new(
        "payment_lost",
        "Its shipment is on hold. Cancel the order, or collect the money another way and release the shipment.");

    private static readonly Discrepancy ShippedUnpaid = new(
        "shipped_unpaid",
        "Press Capture again on the order's page. "
        + "If the hold is gone, collect the money another way, and dismiss this.");

    private static readonly Discrepancy PartlyCaptured = new(
        "partly_captured", "Collect the rest another way, or let it go. Then dismiss this.");

    private static readonly Discrepancy RefundFailed = new(
        "refund_failed", "Refund it again, or pay the buyer another way. Then dismiss this.");

    private static readonly Discrepancy Disputed = new(
        "disputed", "Answer the dispute at the provider, before its deadline. Dismiss this once it is booked.");

    private static readonly Discrepancy MoneyKept = new(
        "money_kept", "Refund it at the provider, unless it has paid for another order. Then dismiss this.");

    private static readonly Discrepancy UnknownCharge = new(
        "unknown_charge",
        "Find its buyer at the provider. Cancel or refund it there, unless the goods have left. Then dismiss this.");

    private static readonly Discrepancy ChargedTwice = new(
        "charged_twice", "Cancel or refund this charge at the provider.");

    public static Outcome<Payment> ForPayment(Outcome<Payment> outcome, IRows rows)
    {
        var payment = outcome.State;
        Finding[] findings =
        [
            FindRefundDue(payment),
            FindMoneyLost(payment),
            FindShippedUnpaid(payment),
            FindPartlyCaptured(payment),
            FindRefundFailed(payment),
            FindDisputed(payment),
            FindMoneyKept(payment),
        ];
        foreach (var finding in findings)
        {
            outcome = outcome.Listing(rows, finding.Discrepancy.Of(payment.OrderId), when: finding.Applies);
        }

        return outcome;
    }

    /// <summary>Lists a charge that has money and an order's id, but is not the charge of that order.</summary>
    public static Outcome ForCharge(
        Outcome outcome, IRows rows, CheckPayment check, ChargeState atProvider, bool isUnknown, bool orderHasCharge)
    {
        var chargeId = check.Charge.Id;
        var money = $"{atProvider.Outstanding()} {atProvider.Currency}";
        Discrepancy Describe(Discrepancy kind, string billingSays) => kind
            .Of(check.OrderId)
            .About(chargeId)
            .Saying("billing", billingSays)
            .Saying("provider", $"{chargeId} has {money} of the buyer's, {Json.Name(atProvider.Stage)}.");

        var unknownCharge = Describe(UnknownCharge, "It has no such charge for this order.");
        var chargedTwice = Describe(ChargedTwice, "The order was paid with another charge.");
        var hasUnknownMoney = isUnknown && atProvider.Outstanding() > 0;
        return outcome
            .Listing(rows, unknownCharge, when: hasUnknownMoney && !orderHasCharge)
            .Listing(rows, chargedTwice, when: hasUnknownMoney && orderHasCharge);
    }

    private static Finding FindRefundDue(Payment payment)
    {
        var due = payment.Refunds.Where(payment.AwaitsStaff).Sum(refund => refund.Amount);
        return new(
            Applies: due > 0,
            RefundDue.Saying("billing", $"The buyer is owed {due} {payment.Currency}, which was collected elsewhere."));
    }

    private static Finding FindMoneyLost(Payment payment) => new(
        Applies: payment is { Ending: null, Shortfall: not null },
        MoneyLost
            .Saying("orders", $"It is open, for {payment.Owed} {payment.Currency}.")
            .Saying("provider", $"The money is not sure: {payment.Shortfall}."));

    private static Finding FindShippedUnpaid(Payment payment) => new(
        Applies: payment.State == PaymentState.CaptureFailed,
        ShippedUnpaid
            .Saying("orders", $"It has shipped, for {payment.Owed} {payment.Currency}.")
            .Saying("provider", $"The capture failed: {payment.Reason}."));

    private static Finding FindPartlyCaptured(Payment payment)
    {
        var isWrongAmount = payment.Received < payment.Owed || payment.Received > payment.Amount;
        return new(
            Applies: payment.Ending == Settlement.Capture && isWrongAmount,
            PartlyCaptured
                .Saying("orders", $"It has shipped, for {payment.Owed} {payment.Currency}.")
                .Saying("provider", $"{payment.Received} {payment.Currency} was taken."));
    }

    private static Finding FindRefundFailed(Payment payment)
    {
        var failures = payment.Refunds
            .Where(refund => refund.State == RefundState.Failed)
            .Select(refund => $"{refund.Amount} {payment.Currency} ({refund.FailureReason})")
            .ToList();
        return new(
            Applies: failures.Count > 0 && payment.State != PaymentState.Refunded,
            RefundFailed
                .Saying("billing", "The buyer is owed a refund.")
                .Saying("provider", $"It has not paid {string.Join(", ", failures)}."));
    }

    private static Finding FindDisputed(Payment payment)
    {
        var dispute = payment.Seen?.Dispute;
        var reclaimed = $"{dispute?.Amount} {payment.Seen?.Currency}";
        var status = dispute is null ? null : Json.Name(dispute.Status);
        return new(
            Applies: dispute is { Status: not DisputeStatus.Won },
            Disputed
                .Saying("billing", $"{payment.CapturedAmount} {payment.Currency} was paid.")
                .Saying("provider", $"The buyer's bank reclaims {reclaimed}. The dispute is {status}."));
    }

    private static Finding FindMoneyKept(Payment payment)
    {
        var seen = payment.Seen;
        var shouldHaveNoMoney = payment.Status is PaymentStatus.Declined or PaymentStatus.Voided;
        return new(
            Applies: shouldHaveNoMoney && seen is { Stage: ChargeStage.Taken } && seen.Outstanding() > 0,
            MoneyKept
                .Saying("billing", $"The payment is {Json.Name(payment.Status)}.")
                .Saying("provider", $"It has {seen?.Outstanding()} {seen?.Currency} of the buyer's."));
    }

    /// <summary>A discrepancy that does not apply is taken off the list.</summary>
    private readonly record struct Finding(bool Applies, Discrepancy Discrepancy);
}
