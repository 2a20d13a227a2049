using System.Globalization;
using Orderflow.Chassis;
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
    public void A_unit_is_worth_its_price_less_discount_plus_added_tax(
        string currency, int discount, int tax, bool isTaxIncluded, string expected)
    {
        var prices = PricesOf(new(
            currency,
            [new(3, 10, "MUG"), new(1, 20, "LAMP")],
            ShippingAmount: 4,
            TaxAmount: tax,
            DiscountAmount: discount,
            PricesIncludeTax: isTaxIncluded));

        string WorthOf(int line, int unit)
        {
            var worth = CreditForReturn(prices, line, unit) - CreditForReturn(prices, line, unit - 1);
            return worth.ToString(CultureInfo.InvariantCulture);
        }

        Assert.Equal(expected, $"{WorthOf(0, 1)} {WorthOf(0, 2)} {WorthOf(0, 3)} {WorthOf(1, 1)}");
    }

    [Fact]
    public void Shipping_is_given_back_only_if_nothing_leaves()
    {
        var prices = PricesOf(
            new("GBP", [new(2, 10, "MUG"), new(1, 5, "EBOOK", RequiresShipping: false)], ShippingAmount: 4));

        Assert.Equal(10m, Credit(prices, cancelled: Mugs(1), refunded: Mugs(0)));
        Assert.Equal(20m, Credit(prices, cancelled: Mugs(1), refunded: Mugs(1)));
        Assert.Equal(24m, Credit(prices, cancelled: Mugs(2), refunded: Mugs(0)));

        static Func<int, int> Mugs(int units) => line => line == 0 ? units : 0;
    }

    [Fact]
    public void Shares_sum_to_what_was_paid_for_goods_and_each_is_within_a_minor_unit_of_the_exact_one()
    {
        foreach (var order in RandomOrders())
        {
            var prices = new PriceBreakdown(order);
            var paidForGoods = order.Total - order.ShippingAmount;
            var withoutVoucher = order.Lines.SkipLast(1).ToList();
            var listPrice = withoutVoucher.Sum(line => line.Amount);

            Assert.Equal(paidForGoods, Credit(prices, _ => 0, line => order.Lines[line].Quantity));
            foreach (var (index, line) in withoutVoucher.Index())
            {
                var error = CreditForReturn(prices, index, line.Quantity) - (paidForGoods * line.Amount / listPrice);
                Assert.InRange(Math.Abs(error), 0, Currency.Of(order.Currency).MinorUnit());
            }
        }
    }

    [Fact]
    public void An_order_shows_the_same_paid_amounts_whether_it_has_stored_them_or_not()
    {
        foreach (var order in RandomOrders())
        {
            var older = order with { Lines = [.. order.Lines.Select(line => line with { PaidAmount = null })] };

            Assert.Equal(string.Join(' ', order.PaidForLines()), string.Join(' ', older.PaidForLines()));
            Assert.Equal(new PriceBreakdown(order).PaidForShipping, order.Total - order.PaidForLines().Sum());
        }
    }

    /// <summary>The last line of each order is a voucher.</summary>
    private static IEnumerable<OrderContent> RandomOrders()
    {
        var random = new Random(1);
        for (var round = 0; round < 2000; round++)
        {
            var currency = Currency.Of(round % 2 == 0 ? "JPY" : "GBP");
            var scale = round % 7 == 0 ? 100_000 : 1;
            var goods = Enumerable.Range(0, random.Next(1, 7))
                .Select(_ => new LineRequest(random.Next(1, 12), random.Next(5_000, 999_999) / 1000m * scale, "MUG"));
            var request = new OrderRequest(
                currency.Code,
                [.. goods, new(1, -2, Description: "Voucher")],
                ShippingAmount: random.Next(9),
                TaxAmount: random.Next(50),
                DiscountAmount: random.Next(3),
                PricesIncludeTax: round % 3 == 0);
            var total = request.Sum() + (random.Next(2) * currency.MinorUnit());
            yield return (request with { Total = total }).Price().Content;
        }
    }

    private static PriceBreakdown PricesOf(OrderRequest request) => new(request.Price().Content);

    private static decimal Credit(PriceBreakdown prices, Func<int, int> cancelled, Func<int, int> refunded) =>
        prices.CreditByTaxRate(cancelled, refunded).Sum(part => part.Gross);

    private static decimal CreditForReturn(PriceBreakdown prices, int line, int units) =>
        Credit(prices, cancelled: _ => 0, refunded: each => each == line ? units : 0);
}
