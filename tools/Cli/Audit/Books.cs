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
    /// <summary>
    /// The API shows only the sandbox's ledger. A caller that has Stripe's ledger adds it to the charges and sets this.
    /// </summary>
    public bool HasStripeLedger { get; init; }

    public IReadOnlyList<Return> Returns { get; init; } = [];

    /// <summary>The returned units that Inventory has put back into stock.</summary>
    public IReadOnlyList<OrderUnits> Restocks { get; init; } = [];

    /// <summary>Whether the charges include whatever this order's provider has on record.</summary>
    public bool HasLedgerOf(OrderRecords records) =>
        HasStripeLedger || records.Payments is not [{ Provider: "stripe" }];

    public static async Task<Books> FetchAsync(OrderflowClient api)
    {
        // The lists are not one snapshot, so a record is read before the records that must then agree with it.
        // Reservations and restocks come before the stock, payments before the ledger, and everything before orders.
        var returns = await api.ListIfFoundAsync<Return>("returns");
        var restocks = await FetchRestocksAsync(api, returns);
        var notifications = await api.ListAsync<Notification>("notifications");
        var shipments = await api.ListAsync<Shipment>("shipments");
        var payments = await api.ListAsync<Payment>("payments");
        var charges = await api.ListAsync<Charge>("sandbox/charges");
        var reservations = await api.ListAsync<Reservation>("reservations");
        var stock = await api.ListAsync<StockLevel>("stock");
        var orders = await api.ListAsync<Order>("orders");
        return new(orders, stock, reservations, payments, charges, shipments, notifications)
        {
            Returns = returns,
            Restocks = restocks,
        };
    }

    /// <summary>For each SKU, the units that have shipped.</summary>
    public Dictionary<string, long> UnitsOut() =>
        Units(Orders.SelectMany(order => order.Lines, (order, line) => line with { Quantity = order.ShippedOf(line) }));

    /// <summary>For each SKU, the units that returns have put back on sale.</summary>
    public Dictionary<string, long> UnitsBack() => Returns
        .SelectMany(OrderUnits.RestockedBy)
        .AggregateBy(units => units.Sku, 0L, (sum, units) => sum + units.Quantity)
        .ToDictionary();

    /// <summary>For each SKU, the total quantity of these lines.</summary>
    public static Dictionary<string, long> Units(IEnumerable<Line> lines) => lines
        .Where(line => line.Sku is not "")
        .AggregateBy(line => line.Sku, 0L, (units, line) => units + line.Quantity)
        .ToDictionary();

    /// <summary>The same records, grouped by order.</summary>
    public Dictionary<Guid, OrderRecords> ByOrder()
    {
        var reservations = Reservations.ToLookup(item => item.OrderId);
        var payments = Payments.ToLookup(item => item.OrderId);
        var charges = Charges.ToLookup(item => item.OrderId);
        var shipments = Shipments.ToLookup(item => item.OrderId);
        var mails = Notifications.Where(item => item.Channel == "email").ToLookup(item => item.OrderId);
        var returns = Returns.ToLookup(item => item.OrderId);
        var awaitingRestock = OrdersAwaitingRestock();

        OrderRecords RecordsOf(Order order) => new(
            order,
            [.. reservations[order.Id]],
            [.. payments[order.Id]],
            [.. charges[order.Id]],
            [.. shipments[order.Id]],
            [.. mails[order.Id]])
        {
            Returns = [.. returns[order.Id]],
            AwaitsRestock = awaitingRestock.Contains(order.Id),
        };

        return Orders.DistinctBy(order => order.Id).ToDictionary(order => order.Id, RecordsOf);
    }

    private static async Task<List<OrderUnits>> FetchRestocksAsync(OrderflowClient api, IReadOnlyList<Return> returns)
    {
        List<OrderUnits> restocks = [];
        foreach (var sku in returns.SelectMany(OrderUnits.RestockedBy).Select(units => units.Sku).Distinct())
        {
            var movements = await api.ListIfFoundAsync<Movement>($"stock/movements?sku={Uri.EscapeDataString(sku)}");
            restocks.AddRange(OrderUnits.Moved(sku, movements, "returned"));
        }

        return restocks;
    }

    private HashSet<Guid> OrdersAwaitingRestock()
    {
        var tracked = Stock.Where(level => level.Tracked).Select(level => level.Sku).ToHashSet();
        var expected = Returns.SelectMany(OrderUnits.RestockedBy).Where(units => tracked.Contains(units.Sku));
        return OrderUnits.Differences(expected, found: Restocks)
            .Where(difference => difference.Found < difference.Expected)
            .Select(difference => difference.OrderId)
            .ToHashSet();
    }
}
