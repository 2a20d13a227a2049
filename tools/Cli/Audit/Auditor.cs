using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

public enum Rule { Orders, Stock, Reservations, Payments, Ledger, Parcels, Mail, Movements }

/// <summary>A broken rule. <c>Subject</c> is the order or SKU that breaks it.</summary>
public sealed record Finding(Rule Rule, string Subject, string Problem)
{
    public override string ToString() => $"{Subject}: {Problem}";
}

/// <summary>Holds the services' books against each other and against what was sent.</summary>
public static class Auditor
{
    public static IReadOnlyList<Finding> Check(Books books, Expectations expected)
    {
        var files = books.ByOrder();
        return
        [
            .. expected.Orders.SelectMany(sent => files.TryGetValue(sent.Id, out var file)
                ? CheckOrder(sent, file, sent.IsMailed ? expected.MailStatus : "suppressed").Where(finding => finding.Rule != Rule.Ledger || books.HasLedgerOf(file))
                : [new Finding(Rule.Orders, Name(sent), "was accepted, but is not on record")]),
            .. CheckForStrays(books, expected, files),
            .. CheckStock(books, expected, files),
        ];
    }

    private static IEnumerable<Finding> CheckOrder(AcceptedOrder sent, OrderFile file, string mailStatus)
    {
        var order = file.Order;
        if (order.Total != sent.Total)
        {
            yield return new(Rule.Orders, Name(sent), $"has the total {order.Total}, expected {sent.Total}");
        }

        if (!order.Lines.Select(Essence).SequenceEqual(sent.Request.Lines.Select(Essence)))
        {
            yield return new(Rule.Orders, Name(sent), "has other lines than were sent");
        }

        if (order.Delivery != sent.Delivery)
        {
            yield return new(Rule.Orders, Name(sent), $"has the delivery {order.Delivery}, expected {sent.Delivery}");
        }

        if (!order.HasEnded() || (sent.MustShip && !order.HasShipped()))
        {
            var reason = order.CancellationReason is null ? "" : $" ({order.CancellationReason})";
            yield return new(Rule.Orders, Name(sent), $"is {order.Status}{reason}, expected shipped{(sent.MustShip ? "" : " or cancelled")}");
        }

        var demands = order.HasShipped() ? OfShipped(sent, file, mailStatus) : order.HasEnded() ? OfCancelled(file, mailStatus) : [];
        foreach (var demand in demands.Where(demand => !demand.Met))
        {
            yield return new(demand.Rule, Name(sent), $"is {order.Status}, so expected {demand.Text}, but found {Describe(demand.Rule, file)}");
        }
    }

    private static Demand[] OfShipped(AcceptedOrder sent, OrderFile file, string mailStatus) =>
    [
        new(Rule.Reservations, "a deducted reservation", file.Reservations is [{ Status: "deducted" }]),
        new(Rule.Payments, $"{sent.Total} captured",
            file.Payments is [{ Status: "captured" or "refunded" } payment] && payment.Amount == sent.Total && payment.CapturedAmount == sent.Total),
        sent.PaysByCard
            ? new(Rule.Ledger, $"one captured charge of {sent.Total}", file.Charges is [{ Status: "captured" or "refunded" } charge] && charge.Amount == sent.Total)
            : new(Rule.Ledger, "no charge", file.Charges is []),
        new(Rule.Ledger, $"{Refunded(file)} refunded", !sent.PaysByCard || file.Charges.Sum(entry => entry.RefundedAmount) == Refunded(file)),
        sent.Delivery == "ship"
            ? new(Rule.Parcels, "one parcel with a tracking number", file.Shipments is [{ Status: "dispatched" or "delivered", TrackingNumber.Length: > 0 }])
            : new(Rule.Parcels, "one dispatch with no carrier", file.Shipments is [{ Status: "dispatched" or "delivered", Carrier: null, TrackingNumber: null }]),
        new(Rule.Parcels, "the order's address, method, note and goods on it", Array.TrueForAll(file.Shipments, shipment => IsPackedFor(file.Order, shipment))),
        new(Rule.Mail, $"one placed and one shipped mail {mailStatus}", HasMails(file, mailStatus, "placed", "shipped")),
    ];

    private static Demand[] OfCancelled(OrderFile file, string mailStatus) =>
    [
        new(Rule.Reservations, "a released or rejected reservation", file.Reservations is [{ Status: "released" or "rejected" }]),
        new(Rule.Payments, "a voided or declined payment", file.Payments is [{ Status: "voided" or "declined", CapturedAmount: 0 }]),
        new(Rule.Ledger, "no charge, or one that is voided", file.Charges is [] or [{ Status: "voided" }]),
        new(Rule.Parcels, "a cancelled shipment", file.Shipments is [{ Status: "cancelled" }]),
        new(Rule.Mail, $"one placed and one cancelled mail {mailStatus}", HasMails(file, mailStatus, "cancelled", "placed")),
    ];

    private static IEnumerable<Finding> CheckForStrays(Books books, Expectations expected, Dictionary<Guid, OrderFile> files)
    {
        var accepted = expected.Orders.Select(order => order.Id).ToHashSet();
        IEnumerable<Finding> Orphans(Rule rule, IEnumerable<Guid> orderIds) =>
            orderIds.Where(id => !files.ContainsKey(id)).Select(id => new Finding(rule, $"order {id}", "has a record here, but does not exist"));

        return
        [
            .. books.Orders.CountBy(order => order.Reference ?? order.Id.ToString()).Where(same => same.Value > 1)
                .Select(same => new Finding(Rule.Orders, $"order {same.Key}", $"is on record {same.Value} times")),
            .. files.Keys.Where(id => expected.NoOtherOrders && !accepted.Contains(id))
                .Select(id => new Finding(Rule.Orders, $"order {id}", "is on record, but was never accepted")),
            .. Orphans(Rule.Reservations, books.Reservations.Select(item => item.OrderId)),
            .. Orphans(Rule.Payments, books.Payments.Select(item => item.OrderId)),
            .. Orphans(Rule.Ledger, books.Charges.Select(item => item.OrderId)),
            .. Orphans(Rule.Parcels, books.Shipments.Select(item => item.OrderId)),
            .. Orphans(Rule.Mail, books.Notifications.Select(item => item.OrderId)),
        ];
    }

    private static IEnumerable<Finding> CheckStock(Books books, Expectations expected, Dictionary<Guid, OrderFile> files)
    {
        var levels = books.Stock.ToLookup(level => level.Sku);
        var unitsOut = books.UnitsOut();
        var accepted = expected.Orders.Select(order => order.Id).ToHashSet();
        var heldForOthers = Books.Units(files.Values
            .Where(file => !accepted.Contains(file.Order.Id) && !file.Order.HasEnded() && file.Reservations is [{ Status: "reserved" }])
            .SelectMany(file => file.Order.Lines));

        foreach (var (sku, unitsIn) in expected.UnitsIn)
        {
            if (levels[sku].ToArray() is not [var level])
            {
                yield return new(Rule.Stock, $"SKU {sku}", $"is on record {levels[sku].Count()} times, expected once");
                continue;
            }

            var shipped = unitsOut.GetValueOrDefault(sku);
            if (unitsIn != shipped + level.OnHand || level.OnHand < 0)
            {
                yield return new(Rule.Stock, $"SKU {sku}", $"{unitsIn} went in, but {shipped} went out and {level.OnHand} are on hand");
            }

            if (level.Reserved != heldForOthers.GetValueOrDefault(sku))
            {
                yield return new(Rule.Reservations, $"SKU {sku}", $"has {level.Reserved} reserved, expected {heldForOthers.GetValueOrDefault(sku)}");
            }
        }
    }

    // A caller that reads the books from the tables may leave the parcels' contents out.
    private static bool IsPackedFor(Order order, Shipment shipment) => shipment.Lines is null
        || (shipment.Lines.SequenceEqual(order.Lines.Where(line => line.IsShipped()).Select(line => new PackedLine(line.Sku, line.Quantity)))
            && (shipment.ShippingMethod, shipment.Note) == (order.ShippingMethod, order.Note)
            && (order.Delivery != "ship" || shipment.ShipTo == order.ShipTo));

    private static decimal Refunded(OrderFile file) => file.Payments.Sum(payment => payment.RefundedAmount);

    private static bool HasMails(OrderFile file, string status, params string[] sortedKinds) =>
        file.Mails.Where(mail => mail.Kind != "refunded" || Refunded(file) == 0).ToList() is var mails
        && mails.All(mail => mail.Status == status) && mails.Select(mail => mail.Kind).Order(StringComparer.Ordinal).SequenceEqual(sortedKinds);

    private static string Describe(Rule rule, OrderFile file) => string.Join(", ", (rule switch
    {
        Rule.Reservations => file.Reservations.Select(item => item.Status),
        Rule.Payments => file.Payments.Select(item => $"{item.Status} ({item.CapturedAmount} of {item.Amount})"),
        Rule.Ledger => file.Charges.Select(item => $"{item.Amount} {item.Status}{(item.RefundedAmount > 0 ? $" ({item.RefundedAmount} refunded)" : "")}"),
        Rule.Parcels => file.Shipments.Select(item => $"{item.Status} ({item.TrackingNumber ?? "no tracking number"})"),
        _ => file.Mails.Select(item => $"{item.Kind} {item.Status}"),
    }).DefaultIfEmpty("none"));

    private static (string, int, decimal, bool) Essence(Line line) => (line.Sku, line.Quantity, line.UnitPrice, line.IsShipped());

    private static string Name(AcceptedOrder order) => $"order {order.Request.Reference ?? order.Id.ToString()}";

    private sealed record Demand(Rule Rule, string Text, bool Met);
}
