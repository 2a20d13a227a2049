using Orderflow.Gateway.Console;

namespace Orderflow.Tests.Browsing;

public sealed class TrafficTests
{
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void A_thousand_orders_a_second_are_all_counted_and_drawn_as_a_few_pulses()
    {
        var traffic = new Traffic(Start);
        for (var number = 0; number < 5000; number++)
        {
            var (order, now) = (Guid.NewGuid(), Start.AddMilliseconds(number));
            traffic.Count(Event("order.placed", order, now), now);
            traffic.Count(Event(number % 2 == 0 ? "order.shipped" : "order.cancelled", order, now.AddMilliseconds(40)), now);
        }

        var slices = traffic.Slices(Start.AddSeconds(10));
        Assert.Equal((5000, 2500), (slices.Sum(slice => slice.Placed), slices.Sum(slice => slice.Shipped)));
        Assert.Equal(TimeSpan.FromMilliseconds(40), slices.Max(slice => slice.MeanToShip));
        Assert.Equal(15, traffic.PulsesAfter(default).Length);
        Assert.All(traffic.Slices(Start.AddMinutes(6)), slice => Assert.Equal(default, slice));
    }

    private static CloudEvent Event(string type, Guid order, DateTimeOffset time) => new(Guid.NewGuid(), "/orderflow/orders", type, order, time, 0, default);
}
