using System.Globalization;
using Orderflow.Orders;

namespace Orderflow.Tests.Fulfilling;

public sealed class ShareTests
{
    [Theory]
    // 3 x 10 and 1 x 20. A discount of 5 takes a tenth off each unit.
    [InlineData("GBP", 5, 0, false, "9.00 9.00 9.00 18.00")]
    // Added tax of 10 is a fifth more, and included tax is in the prices already.
    [InlineData("GBP", 0, 10, false, "12.00 12.00 12.00 24.00")]
    [InlineData("GBP", 0, 10, true, "10.00 10.00 10.00 20.00")]
    // 49.00 splits into 29.40 and 19.60.
    [InlineData("GBP", 1, 0, true, "9.80 9.80 9.80 19.60")]
    // 49 yen split into 29.4 and 19.6, so 29 and 20; and 29 into three.
    [InlineData("JPY", 1, 0, false, "10 9 10 20")]
    [InlineData("KWD", 0, 1, false, "10.200 10.200 10.200 20.400")]
    public void A_unit_is_worth_its_price_less_discount_plus_added_tax(string currency, int discount, int tax, bool isTaxIncluded, string worth)
    {
        var shares = SharesOf(new(currency, [new(3, 10, "MUG"), new(1, 20, "LAMP")], ShippingAmount: 4, TaxAmount: tax, DiscountAmount: discount, PricesIncludeTax: isTaxIncluded));

        decimal Returned(int line, int units) => shares.CreditFor(_ => 0, each => each == line ? units : 0);

        Assert.Equal(worth, string.Join(' ', new[] { (0, 1), (0, 2), (0, 3), (1, 1) }.Select(unit =>
            (Returned(unit.Item1, unit.Item2) - Returned(unit.Item1, unit.Item2 - 1)).ToString(CultureInfo.InvariantCulture))));
    }

    [Fact]
    public void Shipping_is_given_back_only_if_nothing_leaves()
    {
        var shares = SharesOf(new("GBP", [new(2, 10, "MUG"), new(1, 5, "EBOOK", RequiresShipping: false)], ShippingAmount: 4));

        Assert.Equal(10m, shares.CreditFor(line => line == 0 ? 1 : 0, _ => 0));
        Assert.Equal(20m, shares.CreditFor(line => line == 0 ? 1 : 0, line => line == 0 ? 1 : 0));
        Assert.Equal(24m, shares.CreditFor(line => line == 0 ? 2 : 0, _ => 0));
    }

    [Fact]
    public void Shares_sum_to_what_was_paid_for_goods_and_each_is_within_a_minor_unit_of_the_exact_one()
    {
        var random = new Random(1);
        for (var round = 0; round < 2000; round++)
        {
            var (currency, minor) = round % 2 == 0 ? ("JPY", 1m) : ("GBP", 0.01m);
            var scale = round % 7 == 0 ? 100_000 : 1;
            LineRequest[] lines = [.. Enumerable.Range(0, random.Next(1, 7)).Select(_ => new LineRequest(random.Next(1, 12), random.Next(5_000, 999_999) / 1000m * scale, "MUG")), new(1, -2, Description: "Voucher")];
            var request = new OrderRequest(currency, lines, ShippingAmount: random.Next(9), TaxAmount: random.Next(50), DiscountAmount: random.Next(3), PricesIncludeTax: round % 3 == 0);
            var order = (request with { Total = request.Sum() + (random.Next(2) * minor) }).Price().Content;
            var (shares, goods, listed) = (new Shares(order), order.Total - order.ShippingAmount, order.Lines.SkipLast(1).Sum(line => line.Amount));

            Assert.Equal(goods, shares.CreditFor(_ => 0, line => order.Lines[line].Quantity));
            Assert.All(order.Lines.SkipLast(1).Index(), line =>
                Assert.InRange(Math.Abs(shares.CreditFor(_ => 0, each => each == line.Index ? line.Item.Quantity : 0) - (goods * line.Item.Amount / listed)), 0, minor));
        }
    }

    private static Shares SharesOf(OrderRequest request) => new(request.Price().Content);
}
