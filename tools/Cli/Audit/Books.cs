using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>What every service, and the payment provider, has on record.</summary>
public sealed record Books(
    IReadOnlyList<Order> Orders,
    IReadOnlyList<StockLevel> Stock,
    IReadOnlyList<Reservation> Reservations,
    IReadOnlyList<Payment> Payments,
    IReadOnlyList<Charge> Charges,
    IReadOnlyList<Shipment> Shipments,
    IReadOnlyList<Notification> Notifications)
{
    /// <summary>The API shows only the sandbox's ledger. A caller who has Stripe's adds it to the charges, and sets this.</summary>
    public bool HasStripeLedger { get; init; }

    /// <summary>Whether the charges include whatever this order's provider has on record.</summary>
    public bool HasLedgerOf(OrderFile file) => HasStripeLedger || file.Payments is not [{ Provider: "stripe" }];

    public static async Task<Books> FetchAsync(OrderflowClient api)
    {
        // The lists are no snapshot, so each is read before those that it vouches for: a deducted
        // reservation before the stock, a captured payment before the ledger, and all before the orders.
        var notifications = await api.ListAsync<Notification>("notifications");
        var shipments = await api.ListAsync<Shipment>("shipments");
        var payments = await api.ListAsync<Payment>("payments");
        var charges = await api.ListAsync<Charge>("sandbox/charges");
        var reservations = await api.ListAsync<Reservation>("reservations");
        var stock = await api.ListAsync<StockLevel>("stock");
        var orders = await api.ListAsync<Order>("orders");
        return new(orders, stock, reservations, payments, charges, shipments, notifications);
    }

    /// <summary>For each SKU, the units that have left in shipped orders.</summary>
    public Dictionary<string, long> UnitsOut() => Units(Orders.Where(order => order.HasShipped()).SelectMany(order => order.Lines));

    public static Dictionary<string, long> Units(IEnumerable<Line> lines) =>
        lines.Where(line => line.Sku is not "").AggregateBy(line => line.Sku, 0L, (units, line) => units + line.Quantity).ToDictionary();

    /// <summary>The same books, order by order.</summary>
    public Dictionary<Guid, OrderFile> ByOrder()
    {
        var reservations = Reservations.ToLookup(item => item.OrderId);
        var payments = Payments.ToLookup(item => item.OrderId);
        var charges = Charges.ToLookup(item => item.OrderId);
        var shipments = Shipments.ToLookup(item => item.OrderId);
        var mails = Notifications.ToLookup(item => item.OrderId);
        return Orders.DistinctBy(order => order.Id).ToDictionary(order => order.Id, order => new OrderFile(
            order, [.. reservations[order.Id]], [.. payments[order.Id]], [.. charges[order.Id]], [.. shipments[order.Id]], [.. mails[order.Id]]));
    }
}

/// <summary>Everything on record about one order. Each part is a list, so that a record kept twice shows.</summary>
public sealed record OrderFile(
    Order Order, Reservation[] Reservations, Payment[] Payments, Charge[] Charges, Shipment[] Shipments, Notification[] Mails)
{
    /// <summary>No service has work left on this order. Whether the work is right is for the audit to say.</summary>
    public bool IsSettled() =>
        Order.HasEnded()
        && Reservations is [{ Status: not "reserved" }, ..]
        && Payments is [{ Status: not ("pending" or "authorized") }, ..]
        && Shipments is [{ Status: not ("pending" or "ready") }, ..]
        && Charges.All(charge => charge.Status != "authorized")
        && Mails.Count(mail => mail.Status != "pending") >= 2;
}
