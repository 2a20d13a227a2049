using System.Diagnostics;

namespace Orderflow.Bench;

/// <summary>Times the list and history routes, with filters that match many rows, few and none.</summary>
internal static class Routes
{
    private const int Requests = 60;

    private static readonly (string Service, string Route)[] Timed =
    [
        ("Orders", "orders"), ("Orders", "orders?sort=newest"), ("Orders", "orders?status=cancelled"), ("Orders", "orders?status=placed"),
        ("Orders", "orders?email=buyer-7@example.com&limit=1"), ("Orders", "orders?reference=B-7"),
        ("Inventory", "stock"), ("Inventory", "reservations"), ("Billing", "payments?status=declined"), ("Billing", "payments?status=capture_failed"),
        ("Shipping", "shipments?status=ready"), ("Notifications", "notifications"),
        ("Journal", "events?after=9000"), ("Journal", "events?type=order.cancelled"), ("Journal", "events?type=payment.*"),
        ("Journal", "events?type=*.refunded"), ("Journal", "orders/{id}/events"),
    ];

    /// <summary>Each route's median in milliseconds, of requests made one after another.</summary>
    public static async Task<Dictionary<string, double>> MeasureAsync(Durable orderflow)
    {
        var order = await orderflow.Tables.ScalarAsync<Guid>("Orders", "SELECT order_id FROM orders WHERE reference = 'B-7'");
        Dictionary<string, double> medians = [];
        foreach (var (service, route) in Timed)
        {
            var url = $"{orderflow.Stack[service].Url}/{route.Replace("{id}", order.ToString(), StringComparison.Ordinal)}";
            List<double> times = [];
            for (var all = Stopwatch.StartNew(); times.Count < Requests && all.Elapsed.TotalSeconds < 5;)
            {
                var began = Stopwatch.GetTimestamp();
                await orderflow.Http.GetByteArrayAsync(url);
                times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            medians[route] = Quantile.Of(times, 0.5);
        }

        return medians;
    }
}
