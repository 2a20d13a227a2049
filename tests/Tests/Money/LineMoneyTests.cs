using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Orders;

namespace Orderflow.Tests.Money;

public sealed class LineMoneyTests
{
    private static readonly LineRequest Mug = new(1, 100, "MUG", TaxAmount: 19, TaxRate: 19);
    private static readonly LineRequest Book = new(1, 100, "MUG", TaxAmount: 7, TaxRate: 7.00m);
    private static readonly LineRequest Plain = new(1, 100, "MUG");

    [Fact]
    public void A_book_at_seven_percent_is_refunded_with_its_own_tax()
    {
        var order = Shipped(OrderOf(Mug, Book));

        Assert.Equal(107.00m, order.TakeBack(line: 1).RefundAmount);
        Assert.Equal((226.00m, 107.00m), (order.Charge!.CapturedAmount, order.Charge.RefundedAmount));
    }

    [Fact]
    public void Tax_and_a_coupon_on_the_shipping_stay_with_the_shipping()
    {
        var order = Shipped(OrderOf(Plain) with { ShippingAmount = 10, ShippingDiscountAmount = 4, ShippingTaxAmount = 1.14m });

        Assert.Equal(100.00m, order.TakeBack(line: 0).RefundAmount);
        Assert.Equal(107.14m, order.Charge!.CapturedAmount);
    }

    [Theory]
    // The order's discount is left out, or equals the hat's.
    [InlineData(50, null, 100, 50)]
    [InlineData(50, 50, 100, 50)]
    // The other 20 are shared by amount.
    [InlineData(50, 70, 90, 40)]
    // A hat that is free already cannot bear its part of them.
    [InlineData(100, 120, 80, 0)]
    [InlineData(95, 115, 85, 0)]
    public void A_discount_on_the_hat_stays_with_the_hat(int onHat, int? onOrder, int coat, int hat)
    {
        var request = OrderOf(Plain, Plain with { DiscountAmount = onHat }) with { DiscountAmount = onOrder };

        Assert.Equal([coat, hat], request.Price().Content.Lines.Select(line => line.PaidAmount!.Value));
    }

    [Fact]
    public void An_order_without_figures_on_its_lines_shares_its_tax_by_amount()
    {
        var order = Shipped(OrderOf(Plain, Plain) with { TaxAmount = 26 });

        Assert.Equal(113.00m, order.TakeBack(line: 1).RefundAmount);
    }

    [Fact]
    public void A_return_after_a_large_refund_by_hand_shows_what_was_really_paid()
    {
        var order = Shipped(OrderOf(Mug, Book));
        order.RefundByHand(221.06m);

        var first = order.TakeBack(line: 1);
        var second = order.TakeBack(line: 0);

        Assert.Equal((107.00m, 4.94m, PayoutStatuses.Succeeded), (first.CreditAmount, first.RefundAmount, first.RefundStatus));
        Assert.Equal((119.00m, 0.00m, PayoutStatuses.NothingLeft), (second.CreditAmount, second.RefundAmount, second.RefundStatus));
        Assert.Empty(Ledger.Of(order.Payment).SelectMany(entry => entry.Taxes).ByRate());
    }

    [Fact]
    public void A_return_whose_refund_fails_shows_that_nothing_was_paid_and_stays_owed()
    {
        var order = Shipped(OrderOf(Mug, Book) with { Payment = new("sandbox_refund_fails") });

        var back = order.TakeBack(line: 1);
        Assert.Equal((107.00m, 0.00m, PayoutStatuses.Failed), (back.CreditAmount, back.RefundAmount, back.RefundStatus));
        Assert.Equal(107.00m, Balances.Of(order.Payment).ToRefund);

        // Staff try again by hand, and that fails too. The buyer is still owed it once.
        order.RefundByHand(107);
        Assert.Equal(107.00m, Balances.Of(order.Payment).ToRefund);
        Assert.Equal([EntryType.Capture], Ledger.Of(order.Payment).Select(entry => entry.Type));
    }

    [Fact]
    public void A_withdrawn_refund_is_neither_failed_nor_owed()
    {
        var credit = new Credit(Guid.NewGuid(), 107, Reason: null);
        var paidElsewhere = new Payment
        {
            OrderId = Guid.NewGuid(),
            Amount = 226,
            Currency = "EUR",
            Status = PaymentStatus.Captured,
            Ending = Settlement.Capture,
            Credits = [credit],
        };
        var waiting = paidElsewhere.RefundCredits(Clock.Now).State;

        var withdrawn = waiting.WithdrawRefund(credit.Id, new Decisions.Desk()).State;

        Assert.Equal((107, PayoutStatuses.Pending), (Balances.Of(waiting).ToRefund, Balances.Of(waiting).Credits[0].Status));
        Assert.Equal((0, PayoutStatuses.Withdrawn), (Balances.Of(withdrawn).ToRefund, Balances.Of(withdrawn).Credits[0].Status));
    }

    [Fact]
    public void A_refund_by_hand_lowers_every_rate_in_proportion_on_its_own_date()
    {
        var order = Shipped(OrderOf(Mug, Book));
        var capture = Ledger.Of(order.Payment)[0];
        order.Wait(TimeSpan.FromDays(40));

        order.RefundByHand(22.60m);

        var entries = Ledger.Of(order.Payment);
        Assert.Equal((capture.At, 40), (entries[0].At, (entries[1].At - entries[0].At).Days));
        Assert.Equal([new(7, 107.00m, 7.00m), new(19, 119.00m, 19.00m)], entries[0].Taxes);
        Assert.Equal([new(7, -10.70m, -0.70m), new(19, -11.90m, -1.90m)], entries[1].Taxes);
    }

    [Fact]
    public void A_restored_billing_gets_its_dates_taxes_and_balance_back_from_the_history()
    {
        var order = Shipped(OrderOf(Mug, Book));
        order.Wait(TimeSpan.FromDays(40));
        order.TakeBack(line: 1);

        var recalled = order.Recalled();

        static string Summary(Payment payment) => string.Join(
            '\n', Ledger.Of(payment).Select(entry => $"{entry.Type} {entry.At:yyyy-MM} {string.Join(' ', entry.Taxes)}"));
        Assert.Equal(Summary(order.Payment), Summary(recalled));
        Assert.Equal(order.Payment.PublishedBalance!.Revision, recalled.PublishedBalance!.Revision);
        Assert.Empty(Bookkeeping.Complete(new Outcome<Payment>(recalled), new Decisions.Desk()).Events);
    }

    [Fact]
    public void The_same_reference_with_other_figures_on_a_line_is_other_content()
    {
        var taxOnMug = OrderOf(Plain with { TaxAmount = 7 }, Plain);
        var taxOnBook = OrderOf(Plain, Plain with { TaxAmount = 7 });

        Assert.NotEqual(OrderFingerprint.Of(taxOnMug.Price()).Value, OrderFingerprint.Of(taxOnBook.Price()).Value);
        Assert.Equal(OrderFingerprint.Of(OrderOf(Book).Price()), OrderFingerprint.Of(OrderOf(Book with { TaxRate = 7, TaxAmount = 7.0m }).Price()));
    }

    private static OrderRequest OrderOf(params LineRequest[] lines) =>
        new("EUR", lines, ShipTo: new("Example Buyer", "12 Mill Lane", "Leeds", "GB"), Payment: new("pm_card_visa"));

    private static Counter Shipped(OrderRequest request)
    {
        var order = new Counter(request);
        order.Dispatch();
        return order;
    }
}
