using Orderflow.Contracts;
using Orderflow.Storefronts;
using static Orderflow.Tests.Shops.SaleBench;

namespace Orderflow.Tests.Shops;

public sealed class SalePlanTests
{
    [Fact]
    public void An_unpaid_order_is_placed_once_it_is_paid()
    {
        var bench = After(Copy(0, Line("a", 2)) with { Status = ShopStatus.Held });
        Assert.Equal((SaleStatus.Unpaid, 0), (bench.Assessment!.Status, bench.Ours.Count));

        bench.Receive(Copy(1, Line("a", 2))).Sync();
        Assert.Equal(
            (SaleStatus.Placed, 24m, true, false),
            (bench.Assessment!.Status, Assert.Single(bench.Ours).Total, bench.Placed.Backorder, bench.Placed.Notify));
    }

    [Fact]
    public void Added_units_are_a_further_order_for_the_difference_and_are_the_first_to_be_removed()
    {
        var bench = After(Copy(0, Line("a", 2))).Receive(Copy(1, Line("a", 3)));
        Assert.Equal([24m, 10m], bench.Ours.Select(order => order.Total));

        bench.Receive(Copy(2, Line("a", 1)));
        Assert.Equal([14m, 0m], bench.Ours.Select(order => order.Owed));
        Assert.Equal(1, bench.Open("a"));
    }

    [Fact]
    public void A_cancellation_after_a_parcel_stops_the_rest_and_is_listed()
    {
        var bench = After(Copy(0, Line("a", 3)))
            .Ship("a", 1)
            .Receive(Copy(1, Line("a", 3)) with { Status = ShopStatus.Cancelled });

        Assert.Equal(0, bench.Open("a"));
        Assert.Contains("after a parcel had left", Assert.Single(bench.Differences));
    }

    [Fact]
    public void An_order_that_is_opened_again_in_the_shop_is_placed_again_with_its_shipping()
    {
        var bench = After(Copy(0, Line("a", 2)))
            .Receive(Copy(1, Line("a", 2)) with { Status = ShopStatus.Cancelled })
            .Receive(Copy(2, Line("a", 2)));

        Assert.Equal(["cancelled", "confirmed"], bench.Ours.Select(order => order.Status));
        Assert.Equal((24m, 4m), (bench.Placed.Total, bench.Placed.ShippingAmount));
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(1, 1)]
    public void A_refund_after_a_parcel_cancels_a_unit_only_if_the_shop_no_longer_expects_it(
        int unfulfilled, int open) =>
        Assert.Equal(
            open,
            After(Copy(0, Line("a", 3)))
                .Ship("a", 1)
                .Receive(Copy(1, Line("a", 2, unfulfilled)) with { Fulfilment = ShopFulfilment.Some })
                .Open("a"));

    [Fact]
    public void Units_that_staff_cancel_here_are_placed_again_only_on_a_retry()
    {
        var bench = After(Copy(0, Line("a", 3))).Cancel(0, [new(0, 1)]).Sync();
        Assert.Equal(("cancelled_here", 2), (bench.Reason, bench.Open("a")));

        bench.Retry().Retry();
        Assert.Equal((null, 3, 34m), (bench.Reason, bench.Open("a"), bench.Ours.Sum(order => order.Owed)));
    }

    [Fact]
    public void A_retry_for_another_reason_does_not_undo_what_staff_have_cancelled()
    {
        var bench = After(Copy(0, Line("a", 3))).Cancel(0, [new(0, 1)]);
        bench.Sale = bench.Sale! with { Obstacle = new("short_stock", "") };

        Assert.Equal(2, bench.Retry().Open("a"));
    }

    [Fact]
    public void Completing_a_WooCommerce_order_ourselves_hides_no_unit_that_was_cancelled_here()
    {
        var bench = After(Copy(0, Line("a", 3)), ShopKind.Woocommerce).Cancel(0, [new(0, 1)]).Ship("a", 2);

        Assert.Equal(
            "cancelled_here", bench.Receive(Copy(1, Line("a", 3)) with { Fulfilment = ShopFulfilment.All }).Reason);
    }

    [Fact]
    public void Units_added_just_before_we_complete_a_WooCommerce_order_still_travel()
    {
        var bench = After(Copy(0, Line("a", 1)), ShopKind.Woocommerce)
            .Ship("a", 1)
            .Receive(Copy(1, Line("a", 1), Line("b", 1)) with { Fulfilment = ShopFulfilment.All });

        Assert.Equal((Deliveries.Ship, 1), (bench.Placed.Delivery, bench.Open("b")));
    }

    [Fact]
    public void A_sale_at_the_till_takes_stock_and_sends_no_parcel_unless_it_is_older_than_the_connection()
    {
        var sold = Copy(0, Line("a", 1, 0)) with { Fulfilment = ShopFulfilment.All };

        Assert.Equal(Deliveries.None, After(sold).Placed.Delivery);
        Assert.Equal(SaleStatus.Closed, After(sold with { CreatedAt = Connected.AddDays(-1) }).Assessment!.Status);
    }

    [Fact]
    public void A_copy_that_does_not_name_its_refunded_units_never_places_them_again()
    {
        var bench = After(Copy(0, Line("a", 3)), ShopKind.Woocommerce)
            .Receive(Copy(1, Line("a", 2)))
            .Receive(Copy(2, Line("a", 3)) with { LacksRefunds = true });
        Assert.Equal(("refunded_in_part", 2), (bench.Reason, bench.Open("a")));

        bench.Receive(Copy(2, Line("a", 2)), isRead: true);
        Assert.Equal((null, 1), (bench.Reason, bench.Ours.Count));
    }

    [Fact]
    public void Goods_that_the_shop_has_fulfilled_are_not_sent_again_unasked()
    {
        var begun = Copy(1, Line("a", 1, 1), Line("b", 2, 1)) with { Fulfilment = ShopFulfilment.Some };

        Assert.Equal("begun_in_shop", After(begun).Reason);
        Assert.Equal("begun_in_shop", After(Copy(0, Line("a", 1))).Receive(begun).Reason);
        Assert.Contains(
            "fulfilled in the shop",
            Assert.Single(After(Copy(0, Line("a", 1), Line("b", 2))).Receive(begun).Differences));
        Assert.Empty(After(Copy(0, Line("a", 1), Line("b", 2))).Ship("b", 1).Receive(begun).Differences);
    }

    [Fact]
    public void A_change_to_pick_up_is_listed() =>
        Assert.Contains(
            "pick-up",
            Assert.Single(
                After(Copy(0, Line("a", 1)))
                    .Receive(Copy(1, Line("a", 1)) with { Delivery = Deliveries.Pickup }).Differences));

    [Fact]
    public void A_copy_that_cannot_be_read_cancels_nothing()
    {
        var bench = After(Copy(0, Line("a", 2))).Receive(Copy(1) with { Flaw = "price is not a number." });

        Assert.Equal(("unreadable", 2), (bench.Reason, bench.Open("a")));
    }

    [Fact]
    public void An_edit_down_to_a_fraction_is_not_passed_over() =>
        Assert.Equal("fractional_quantity", After(Copy(0, Line("a", 2))).Receive(Copy(1, Line("a", 1.5m))).Reason);

    [Fact]
    public void A_paid_order_whose_units_are_all_removed_is_closed() =>
        Assert.Equal(SaleStatus.Closed, After(Copy(0, Line("a", 0))).Assessment!.Status);

    [Fact]
    public void A_test_order_waits_for_a_retry()
    {
        var bench = After(Copy(0, Line("a", 1)) with { IsTest = true });
        Assert.Equal(("test_order", SaleStatus.Waiting), (bench.Reason, bench.Assessment!.Status));

        Assert.Equal(1, bench.Retry().Open("a"));
    }

    [Fact]
    public void An_order_of_ours_that_cannot_be_found_is_not_placed_again_unasked()
    {
        var bench = After(Copy(0, Line("a", 1)));
        bench.Ours.Clear();

        Assert.Equal("order_missing", bench.Sync().Reason);
    }

    [Fact]
    public void Another_order_under_its_reference_is_left_alone()
    {
        var bench = After(Copy(0, Line("a", 1)));
        bench.Sale = null;

        Assert.Equal(
            ("reference_taken", 1),
            (bench.Receive(Copy(1) with { Id = "78", Status = ShopStatus.Cancelled }).Reason, bench.Open("a")));
    }

    [Fact]
    public void Nothing_is_done_while_a_cancellation_awaits_its_answer()
    {
        var bench = After(Copy(0, Line("a", 3)));
        var asking = bench.Ours[0] with { Cancellations = [new("pending", [new(0, 1)], OurOrder.ChangedInShop)] };

        Assert.IsType<SaleStep.Wait>(
            new SalePlan(bench.Shop, bench.Sale! with { Order = Copy(1, Line("a", 2)) }, [asking]).Next());
    }

    [Fact]
    public void The_largest_order_keeps_the_id_of_every_line_and_a_larger_one_waits()
    {
        ShopLine[] lines =
            [.. Enumerable.Range(0, PlaceOrderRequest.MaxLines + 1).Select(number => Line($"{number:D24}", 1))];

        Assert.Equal(
            lines[1..].Select(line => line.Id),
            After(Copy(0, lines[1..])).Ours[0].ShopLines().Select(line => line.ShopLine));
        Assert.Equal("too_many_lines", After(Copy(0, lines)).Reason);
    }
}
