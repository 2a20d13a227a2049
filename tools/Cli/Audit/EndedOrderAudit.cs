using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>Checks what each service must have on record once an order has shipped or is cancelled.</summary>
internal static class EndedOrderAudit
{
    public static IEnumerable<Finding> Check(AcceptedOrder sent, OrderRecords records, string mailStatus)
    {
        var order = records.Order;
        if (!order.HasEnded())
        {
            yield break;
        }

        var requirements = order.HasShipped()
            ? ForShipped(sent, records, mailStatus)
            : ForCancelled(records, mailStatus);
        foreach (var (rule, text, _) in requirements.Where(requirement => !requirement.IsMet))
        {
            var found = Describe(rule, records);
            yield return new(rule, sent.Name, $"is {order.Status}, so expected {text}, but found {found}");
        }
    }

    private static Requirement[] ForShipped(AcceptedOrder sent, OrderRecords records, string mailStatus)
    {
        var isPackedRight = Array.TrueForAll(records.Shipments, shipment => IsPackedFor(records.Order, shipment));
        var mails = $"one placed, {records.ShippedMailsDue} shipped and {records.RefundMailsDue} refunded mails";
        string[] mailKinds = ["placed", .. Enumerable.Repeat("shipped", records.ShippedMailsDue)];
        return
        [
            new(Rule.Reservations, "a deducted reservation", records.Reservations is [{ Status: "deducted" }]),
            .. ForMoney(sent, records),
            ForDispatch(sent, records),
            new(Rule.Parcels, "the order's address, method, note and goods on it", isPackedRight),
            new(Rule.Mail, $"{mails} {mailStatus}", HasMails(records, mailStatus, mailKinds)),
            ForCancelledUnits(records),
        ];
    }

    private static Requirement[] ForCancelled(OrderRecords records, string mailStatus) =>
    [
        new(Rule.Reservations, "a released or rejected reservation",
            records.Reservations is [{ Status: "released" or "rejected" }]),
        new(Rule.Payments, "a voided or declined payment",
            records.Payments is [{ Status: "voided" or "declined", CapturedAmount: 0 }]),
        new(Rule.Ledger, "no charge, or one that is voided",
            records.Charges is [] or [{ Status: "voided" }]),
        new(Rule.Parcels, "a cancelled shipment",
            records.Shipments is [{ Status: "cancelled", Parcels: null or [] }]),
        new(Rule.Mail, $"one placed and one cancelled mail {mailStatus}",
            HasMails(records, mailStatus, "cancelled", "placed")),
        ForCancelledUnits(records),
    ];

    /// <summary>
    /// Billing either leaves a credit out of the capture or refunds it. So only the captured amount minus the refunds
    /// is certain. <see cref="UnitAudit"/> checks the credit itself.
    /// </summary>
    private static Requirement[] ForMoney(AcceptedOrder sent, OrderRecords records)
    {
        var refunded = records.Payments.Sum(payment => payment.RefundedAmount);

        // Staff pay these refunds by hand, so it is no fault that they wait.
        var awaitingStaff = records.Refunds.Where(refund => refund.AwaitsStaff).Sum(refund => refund.Amount);
        var buyerKeptAllUnits = records.Returns is [] && !records.HasCancelledUnits;
        var refundedByHand = sent.RefundedByHand ?? (buyerKeptAllUnits ? refunded + awaitingStaff : 0);
        var kept = Math.Max(0, sent.Total - records.Order.CreditedAmount - refundedByHand);
        var captured = kept + refunded + awaitingStaff;

        var isPaymentRight = records.Payments is [{ Status: "captured" or "refunded" } only]
            && only.Amount == sent.Total
            && only.CapturedAmount == captured
            && captured <= sent.Total;
        var isRefundedAtProvider = records.Charges.Sum(charge => charge.RefundedAmount) == refunded;
        return
        [
            new(Rule.Payments, $"{kept} of {sent.Total} captured and not refunded", isPaymentRight),
            ForCharge(sent, records, captured),
            new(Rule.Ledger, $"{refunded} refunded", !sent.PaysByCard || isRefundedAtProvider),
        ];
    }

    private static Requirement ForCharge(AcceptedOrder sent, OrderRecords records, decimal captured)
    {
        if (!sent.PaysByCard)
        {
            return new(Rule.Ledger, "no charge", records.Charges is []);
        }

        var isChargeRight = records.Charges is [var charge]
            && charge.Amount == sent.Total
            && charge.CapturedAmount == captured
            && (charge.Status is "captured" or "refunded" || (charge.Status == "voided" && captured == 0));
        return new(Rule.Ledger, $"one captured charge of {captured}", isChargeRight);
    }

    private static Requirement ForDispatch(AcceptedOrder sent, OrderRecords records)
    {
        var needsCarrier = sent.Delivery == "ship" && records.ParcelCount > 0;
        if (!needsCarrier)
        {
            var isHandedOver = records.Shipments
                is [{ Status: "dispatched" or "delivered", Carrier: null, TrackingNumber: null }];
            return new(Rule.Parcels, "one dispatch with no carrier", isHandedOver);
        }

        var isTracked = records.Shipments is [var shipment]
            && IsTracked(records.Order, shipment.Status, shipment.TrackingNumber)
            && (shipment.Parcels ?? []).All(parcel => IsTracked(records.Order, parcel.Status, parcel.TrackingNumber));
        return new(Rule.Parcels, "a tracking number on each parcel", isTracked);
    }

    /// <summary>
    /// Only an upper limit is certain. Orders may publish several cancellations as one event, and cancellations from
    /// before version 1.2 have no mail.
    /// </summary>
    private static Requirement ForCancelledUnits(OrderRecords records)
    {
        var limit = records.Order.Lines.Sum(line => (long)records.Order.CancelledOf(line));
        return new(Rule.Mail, $"at most {limit} mails about cancelled units", records.UnitsCancelledMails <= limit);
    }

    /// <summary>A dispatched parcel has a tracking number until its order is erased, and none after that.</summary>
    private static bool IsTracked(Order order, string status, string? trackingNumber)
    {
        var hasNumber = !string.IsNullOrEmpty(trackingNumber);
        var needsNumber = order.ErasedAt is null;
        return status is "dispatched" or "delivered" && hasNumber == needsNumber;
    }

    private static bool IsPackedFor(Order order, Shipment shipment)
    {
        // A caller that reads the records from the tables may leave the shipment's contents out.
        if (shipment.Lines is null)
        {
            return true;
        }

        var packed = shipment.Lines.Select(line => (line.Sku, line.Quantity));
        var ordered = order.Lines.Where(line => line.IsShipped()).Select(line => (line.Sku, line.Quantity));
        return packed.SequenceEqual(ordered)
            && shipment.ShippingMethod == order.ShippingMethod
            && shipment.Note == order.Note
            && (order.Delivery != "ship" || shipment.ShipTo == order.ShipTo);
    }

    /// <param name="sortedKinds">The expected mails, apart from those about refunds and cancelled units.</param>
    private static bool HasMails(OrderRecords records, string status, params string[] sortedKinds)
    {
        var refunds = records.Refunds.ToList();
        var refundMails = Array.FindAll(records.Mails, mail => mail.Kind == "refunded");

        // A refund's mail may be suppressed if the amount is zero, or if the refund failed before the mail was sent.
        var suppressible = refunds.Count(refund => refund.Amount == 0 || refund.Status == "failed");
        var excused = Math.Min(suppressible, refundMails.Count(mail => mail.Status == "suppressed"));

        // A mail that was still waiting when its buyer was erased is suppressed too.
        bool IsErased(Notification mail) => mail.Status == "suppressed" && records.Order.ErasedAt is not null;
        var inOtherStatus = records.Mails.Count(mail => mail.Status != status && !IsErased(mail));

        var otherKinds = records.Mails
            .Select(mail => mail.Kind)
            .Where(kind => kind is not ("refunded" or "units_cancelled"))
            .Order(StringComparer.Ordinal);
        return inOtherStatus <= excused
            && otherKinds.SequenceEqual(sortedKinds)
            && refundMails.Length >= records.RefundMailsDue
            && refundMails.Length <= refunds.Count(refund => refund.Status != "pending");
    }

    private static string Describe(Rule rule, OrderRecords records)
    {
        var items = rule switch
        {
            Rule.Reservations => records.Reservations.Select(item => item.Status),
            Rule.Payments => records.Payments.Select(item =>
                $"{item.Status} ({item.CapturedAmount} of {item.Amount}, {item.RefundedAmount} refunded)"),
            Rule.Ledger => records.Charges.Select(item =>
                $"{item.Amount} {item.Status} ({item.CapturedAmount} taken, {item.RefundedAmount} refunded)"),
            Rule.Parcels => records.Shipments.Select(item =>
                $"{item.Status} ({item.TrackingNumber ?? "no tracking number"})"),
            _ => records.Mails.Select(item => $"{item.Kind} {item.Status}"),
        };
        return string.Join(", ", items.DefaultIfEmpty("none"));
    }

    /// <summary><c>Text</c> says what was expected.</summary>
    private sealed record Requirement(Rule Rule, string Text, bool IsMet);
}
