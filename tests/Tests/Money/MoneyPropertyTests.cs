using Orderflow.Billing;
using Orderflow.Contracts;

namespace Orderflow.Tests.Money;

/// <summary>Random baskets go through Orders, Shipping, Billing and the sandbox provider, one unit at a time.</summary>
public sealed class MoneyPropertyTests
{
    private const int Seeds = 400;

    [Fact]
    public void Every_unit_is_refunded_at_what_was_paid_for_it_and_the_sums_are_exact() => ForEachBasket((basket, random) =>
    {
        var order = new Counter(basket.ToRequest(withTotals: random.Next(2) == 0), random);
        Assert.Equal(basket.Money(basket.Total), order.Order.Content.Total);
        Assert.Equal(basket.Lines.Select(line => (decimal?)basket.Money(line.Paid)), order.Order.Content.Lines.Select(line => line.PaidAmount));

        int[] units = [.. basket.Lines.SelectMany((line, index) => Enumerable.Repeat(index, line.Quantity))];
        random.Shuffle(units);
        var givenUp = new int[basket.Lines.Count];
        (long Paid, long Tax) GiveUpOneOf(int index)
        {
            var line = basket.Lines[index];
            var count = ++givenUp[index];
            long OfThisUnit(long ofLine) => Basket.Worth(ofLine, count, line.Quantity) - Basket.Worth(ofLine, count - 1, line.Quantity);
            Assert.InRange(OfThisUnit(line.Paid), line.Paid / line.Quantity, (line.Paid + line.Quantity - 1) / line.Quantity);
            return (OfThisUnit(line.Paid), OfThisUnit(line.Tax));
        }

        // Some units are cancelled before the parcel leaves, and are not charged.
        var cancelled = random.Next(units.Length);
        var charged = basket.Total;
        foreach (var index in units[..cancelled])
        {
            order.Cancel(index);
            charged -= GiveUpOneOf(index).Paid;
        }

        order.Dispatch();
        Assert.Equal(basket.Money(charged), order.Charge?.CapturedAmount ?? 0);

        // All the others come back.
        foreach (var index in units[cancelled..])
        {
            var refundedBefore = order.Charge?.RefundedAmount ?? 0;
            var (paid, tax) = GiveUpOneOf(index);

            var back = order.TakeBack(index);

            Assert.Equal(basket.Money(paid), (order.Charge?.RefundedAmount ?? 0) - refundedBefore);
            Assert.Equal(basket.Money(paid), back.RefundAmount);
            if (paid > 0)
            {
                var expected = new TaxPart(basket.Lines[index].Rate, -basket.Money(paid), -basket.Money(tax));
                Assert.Equal([expected], Ledger.Of(order.Payment)[^1].Taxes);
            }
        }

        // What stays with the shop is the shipping, with its own tax at its own rate.
        Assert.Equal(basket.Money(basket.Shipping.Paid), (order.Charge?.CapturedAmount - order.Charge?.RefundedAmount) ?? 0);
        var kept = Ledger.Of(order.Payment).SelectMany(entry => entry.Taxes).ToList();
        Assert.All(kept.GroupBy(part => part.Rate), parts => Assert.Equal(
            parts.Key == basket.Shipping.Rate ? (basket.Money(basket.Shipping.Paid), basket.Money(basket.Shipping.Tax)) : (0, 0),
            (parts.Sum(part => part.Gross), parts.Sum(part => part.Tax))));
        var balance = Balances.Of(order.Payment);
        Assert.Equal((0, 0), (balance.ToCharge, balance.ToRefund));
    });

    [Fact]
    public void The_capture_is_booked_with_the_basket_s_own_tax_at_each_rate() => ForEachBasket((basket, random) =>
    {
        var order = new Counter(basket.ToRequest(withTotals: true), random);

        order.Dispatch();

        var expected = basket.Lines.Append(basket.Shipping)
            .Where(part => part.Paid > 0)
            .GroupBy(part => part.Rate, (rate, parts) => new TaxPart(
                rate, basket.Money(parts.Sum(part => part.Paid)), basket.Money(parts.Sum(part => part.Tax))))
            .OrderBy(part => part.Rate);
        Assert.Equal(expected, Ledger.Of(order.Payment).SelectMany(entry => entry.Taxes));
    });

    [Fact]
    public void The_audit_s_own_arithmetic_agrees_with_the_drawn_figures() => ForEachBasket((basket, random) =>
    {
        var request = basket.ToRequest(withTotals: true);
        Cli.Api.Line[] lines =
        [
            .. request.Lines.Select(line =>
                new Cli.Api.Line("MUG", line.Quantity, line.UnitPrice) { DiscountAmount = line.DiscountAmount, TaxAmount = line.TaxAmount }),
        ];
        var sent = new Cli.Api.NewOrder(null, null, basket.Currency, lines)
        {
            PricesIncludeTax = basket.PricesIncludeTax,
            ShippingAmount = request.ShippingAmount,
            ShippingDiscountAmount = request.ShippingDiscountAmount,
            ShippingTaxAmount = request.ShippingTaxAmount,
        };
        var chosen = random.Next(lines.Length);
        int[] units = [.. lines.Select((line, index) => index == chosen ? line.Quantity : 0)];

        var worth = Cli.Audit.ExpectedCredit.Of(new(Guid.NewGuid(), sent, basket.Money(basket.Total)), units, withShipping: false);

        var paid = basket.Money(basket.Lines[chosen].Paid);
        Assert.Equal((paid, paid), worth);
    });

    private static void ForEachBasket(Action<Basket, Random> check)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var basket = Basket.Draw(random);
            try
            {
                check(basket, random);
            }
            catch (Exception failure)
            {
                Assert.Fail($"Seed {seed}: {failure}\n{basket}\n{string.Join('\n', basket.Lines)}");
            }
        }
    }
}
