using Orderflow.Chassis;
using Orderflow.Storefronts;
using static Orderflow.Tests.Shops.SaleBench;

namespace Orderflow.Tests.Shops;

public sealed class SaleReceivingTests
{
    [Fact]
    public void The_first_copy_asks_for_one_call_and_claims_its_units()
    {
        var received = Receive(null, Copy(0, Line("a", 2)));

        Assert.IsType<FollowShop>(Assert.Single(received.Intents));
        Assert.Equal(2, received.State.Unplaced!["SKU-a"]);
    }

    [Fact]
    public void A_placed_line_whose_sku_is_renamed_claims_nothing_again()
    {
        var placed =
            Receive(null, Copy(0, Line("a", 2))).State with { Covered = new Dictionary<string, long> { ["a"] = 2 } };

        Assert.Null(Receive(placed, Copy(5, Line("a", 2) with { Sku = "RENAMED" })).State.Unplaced);
    }

    [Fact]
    public void A_repeat_and_an_older_copy_change_nothing()
    {
        var sale = Receive(null, Copy(5, Line("a", 2))).State;

        Outcome<Sale>[] outcomes =
        [
            Receive(sale, Copy(5, Line("a", 2))),
            Receive(sale, Copy(4, Line("a", 3))),
            Receive(sale, Copy(4, Line("a", 3)), isRead: true),
        ];
        Assert.All(outcomes, received =>
        {
            Assert.Equal(sale.Order, received.State.Order);
            Assert.Equal(sale.Following, received.State.Following);
        });
    }

    [Fact]
    public void News_during_a_call_starts_no_second_one_beside_it()
    {
        var received = Receive(Receive(null, Copy(0, Line("a", 2))).State, Copy(1, Line("a", 1)));

        Assert.Empty(received.Intents);
        Assert.Equal((2, Connected), (received.State.Following.Asked, received.State.ReleasedAt));
    }

    [Fact]
    public void Within_one_second_a_webhook_never_takes_the_status_back_and_a_read_has_the_last_word()
    {
        var (paid, held) = (Copy(0, Line("a", 1)), Copy(0, Line("a", 1)) with { Status = ShopStatus.Held });
        var sale = Receive(Receive(null, paid).State, held).State;
        Assert.Equal(ShopStatus.Paid, sale.Order.Status);

        Assert.Equal(ShopStatus.Held, Receive(Receive(sale, held, isRead: true).State, paid).State.Order.Status);
    }

    [Fact]
    public void A_read_undoes_a_deletion_that_was_heard_after_the_order_was_restored()
    {
        var restored = Copy(9, Line("a", 1));
        var deleted = Receive(
            Receive(null, restored, isRead: true).State,
            restored with { Status = ShopStatus.Withdrawn, UpdatedAt = restored.UpdatedAt.AddMilliseconds(1) }).State;

        Assert.Equal(ShopStatus.Withdrawn, Receive(deleted, restored).State.Order.Status);
        Assert.Equal(ShopStatus.Paid, Receive(deleted, restored, isRead: true).State.Order.Status);
    }

    [Theory]
    [InlineData(ShopStatus.Unpaid, "INV-5")]
    [InlineData(ShopStatus.Paid, "#1001")]
    public void An_order_keeps_its_number_once_it_may_have_been_placed_under_it(ShopStatus status, string number)
    {
        var order = Receive(
            Receive(null, Copy(0, Line("a", 1)) with { Status = status }).State,
            Copy(1, Line("a", 2)) with { Number = "INV-5" }).State.Order;

        Assert.Equal((number, 2), (order.Number, order.Lines[0].Quantity));
    }

    private static Outcome<Sale> Receive(Sale? sale, ShopOrder copy, bool isRead = false) =>
        Sale.Receive(sale, Storefront.IdOf("uk"), copy, Connected, isRead, isSettled: isRead);
}
