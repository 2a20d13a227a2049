using Orderflow.Storefronts;

namespace Orderflow.Tests.Shops;

public sealed class StockTargetTests
{
    [Theory]
    [InlineData(8, 5, 5, 8)]
    [InlineData(3, 5, 5, 3)]
    [InlineData(8, 5, 3, 6)]
    [InlineData(1, 5, 2, 0)]
    [InlineData(8, 5, 9, 8)]
    [InlineData(0, -2, -2, 0)]
    [InlineData(1, 1, -2, -2)]
    public void The_shop_gets_our_figure_less_what_it_has_sold_meanwhile(
        long forSale, long first, long now, long written) =>
        Assert.Equal(written, new StockTarget(forSale, WasReleased: false).LevelToWrite(first, now));

    [Fact]
    public void No_unheard_sale_is_ever_put_on_sale_again()
    {
        var few = Enumerable.Range(0, 6).ToList();
        var cases = from a in few from b in few from c in few from d in few select (a, b, c, d);
        foreach (var (forSale, first, unheard, released) in cases)
        {
            var now = first - unheard + released;
            var written = new StockTarget(forSale, WasReleased: released > 0).LevelToWrite(first, now);

            // Where units came back, the write may leave what the shop has, and adds nothing.
            Assert.InRange(written, Math.Min(0, now), released > 0 ? now : Math.Max(0, forSale - unheard));
        }
    }
}
