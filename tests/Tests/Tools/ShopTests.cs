using Orderflow.Bench;

namespace Orderflow.Tests.Tools;

public class ShopTests
{
    [Fact]
    public void The_benchmarks_orders_have_the_real_shops_proportions()
    {
        var orders = new Shop(seed: 1).Next(20_000);

        double[] lines = [.. orders.Select(order => (double)order.Request.Lines.Count)];
        Assert.Equal(10, Quantile.Of(lines, 0.5));
        Assert.InRange(lines.Average(), 20, 22);
        Assert.InRange(Quantile.Of(lines, 0.99), 185, 200);
        Assert.InRange(orders.Count(order => order.Request.Lines.Any(line => line.Sku == Shop.Sku(0))) / 20_000.0, 0.08, 0.095);
        Assert.Equal(1000, orders.Count(order => order.IsDeclined));
    }

    [Fact]
    public void The_seed_decides_the_orders()
    {
        static byte[][] Bodies(int seed) => [.. new Shop(seed).Next(50).Select(order => order.Body)];

        Assert.Equal(Bodies(7), Bodies(7));
        Assert.NotEqual(Bodies(7), Bodies(8));
    }
}
