using System.Diagnostics.Metrics;

namespace Orderflow.Orders;

/// <summary>A metric: the time from placing an order to shipping it.</summary>
public static class TimeToShip
{
    private static readonly double[] Buckets =
        [0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 600, 3600, 21_600, 86_400, 259_200];

    private static readonly Histogram<double> Seconds = Telemetry.Meter.CreateHistogram<double>(
        "orderflow.orders.time_to_ship", "s", "From placing to shipping", tags: null,
        new() { HistogramBucketBoundaries = Buckets });

    public static void Record(Outcome committed)
    {
        if (committed is Outcome<Order> order && order.Events.Any(published => published is OrderShipped))
        {
            Seconds.Record((Clock.Now - order.State.PlacedAt).TotalSeconds);
        }
    }
}
