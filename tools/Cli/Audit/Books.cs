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

    public IReadOnlyList<Return> Returns { get; init; } = [];

    /// <summary>What Inventory has booked in for returns.</summary>
    public IReadOnlyList<OrderUnits> Restocks { get; init; } = [];

    /// <summary>Whether the charges include whatever this order's provider has on record.</summary>
    public bool HasLedgerOf(OrderFile file) => HasStripeLedger || file.Payments is not [{ Provider: "stripe" }];

    public static async Task<Books> FetchAsync(OrderflowClient api)
    {
        // The lists are no snapshot, so each is read before those that it vouches for: a deducted
        // reservation or a restock before the stock, a captured payment before the ledger, and all before the orders.
        var returns = await api.ListIfFoundAsync<Return>("returns");
        var restocks = await FetchRestocksAsync(api, returns);
        var notifications = await api.ListAsync<Notification>("notifications");
        var shipments = await api.ListAsync<Shipment>("shipments");
        var payments = await api.ListAsync<Payment>("payments");
        var charges = await api.ListAsync<Charge>("sandbox/charges");
        var reservations = await api.ListAsync<Reservation>("reservations");
        var stock = await api.ListAsync<StockLevel>("stock");
        var orders = await api.ListAsync<Order>("orders");
        return new(orders, stock, reservations, payments, charges, shipments, notifications) { Returns = returns, Restocks = restocks };
    }

    /// <summary>For each SKU, the units that have left.</summary>
    public Dictionary<string, long> UnitsOut() => Units(Orders.SelectMany(order => order.Lines.Select(line => line with { Quantity = order.ShippedOf(line) })));

    /// <summary>For each SKU, the units that returns have put back on sale.</summary>
    public Dictionary<string, long> UnitsBack() =>
        Returns.SelectMany(OrderUnits.RestockedBy).AggregateBy(units => units.Sku, 0L, (sum, units) => sum + units.Quantity).ToDictionary();

    public static Dictionary<string, long> Units(IEnumerable<Line> lines) =>
        lines.Where(line => line.Sku is not "").AggregateBy(line => line.Sku, 0L, (units, line) => units + line.Quantity).ToDictionary();

    /// <summary>The same books, order by order.</summary>
    public Dictionary<Guid, OrderFile> ByOrder()
    {
        var reservations = Reservations.ToLookup(item => item.OrderId);
        var payments = Payments.ToLookup(item => item.OrderId);
        var charges = Charges.ToLookup(item => item.OrderId);
        var shipments = Shipments.ToLookup(item => item.OrderId);
        var mails = Notifications.Where(item => item.Channel == "email").ToLookup(item => item.OrderId);
        var returns = Returns.ToLookup(item => item.OrderId);
        var tracked = Stock.Where(level => level.Tracked).Select(level => level.Sku).ToHashSet();
        var awaitingRestock = OrderUnits.Differences(Returns.SelectMany(OrderUnits.RestockedBy).Where(units => tracked.Contains(units.Sku)), Restocks)
            .Where(difference => difference.Found < difference.Expected).Select(difference => difference.OrderId).ToHashSet();
        return Orders.DistinctBy(order => order.Id).ToDictionary(order => order.Id, order => new OrderFile(
            order, [.. reservations[order.Id]], [.. payments[order.Id]], [.. charges[order.Id]], [.. shipments[order.Id]], [.. mails[order.Id]])
        {
            Returns = [.. returns[order.Id]],
            AwaitsRestock = awaitingRestock.Contains(order.Id),
        });
    }

    private static async Task<List<OrderUnits>> FetchRestocksAsync(OrderflowClient api, IReadOnlyList<Return> returns)
    {
        List<OrderUnits> restocks = [];
        foreach (var sku in returns.SelectMany(OrderUnits.RestockedBy).Select(units => units.Sku).Distinct())
        {
            restocks.AddRange(OrderUnits.Moved(sku, await api.ListIfFoundAsync<Movement>($"stock/movements?sku={Uri.EscapeDataString(sku)}"), "returned"));
        }

        return restocks;
    }
}
