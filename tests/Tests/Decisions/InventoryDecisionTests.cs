using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Inventory;

namespace Orderflow.Tests.Decisions;

public class InventoryDecisionTests
{
    [Fact]
    public void A_shipped_order_takes_its_units_once_in_any_order() => Desk.InEveryOrder([Facts.Placed, Facts.Shipped], Hear, start: Shelf(lamps: 1), check: desk =>
    {
        Assert.Equal([("MUG", 5L, 0L), ("LAMP", 0L, 0L), ("POST", 0L, 0L)], Counts(desk));
        Assert.Equal(ReservationStatus.Deducted, desk.Find<Reservation>(Facts.Id)!.Status);
        Assert.Single(desk.Announced.OfType<StockDeducted>());
    });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_cancelled_order_leaves_the_stock_as_it_was_in_any_order(int lamps) =>
        Desk.InEveryOrder([Facts.Placed, Facts.Cancelled], Hear, start: Shelf(lamps), check: desk =>
        {
            Assert.Equal([("MUG", 10L, 0L), ("LAMP", lamps, 0L), ("POST", 0L, 0L)], Counts(desk));
            Assert.Equal(desk.Announced.OfType<StockReserved>().Count(), desk.Announced.OfType<StockReleased>().Count());
        });

    [Fact]
    public void One_short_line_reserves_nothing() => Desk.InEveryOrder([Facts.Placed], Hear, start: Shelf(lamps: 0), check: desk =>
    {
        Assert.All(desk.All<StockItem>(), item => Assert.Equal(0, item.Reserved));
        Assert.Equal(["LAMP"], Assert.IsType<StockRejected>(Assert.Single(desk.Announced)).ShortSkus);
    });

    private static Row[] Shelf(int lamps) =>
        [new StockItem("MUG", null, true, 10, 0), new StockItem("LAMP", null, true, lamps, 0), new StockItem("POST", null, false, 0, 0)];

    private static IEnumerable<(string, long, long)> Counts(Desk desk) => desk.All<StockItem>().Select(item => (item.Sku, item.OnHand, item.Reserved));

    private static Outcome Hear(Desk desk, IEvent fact) => (desk.Find<Reservation>(fact.OrderId), fact) switch
    {
        (var state, OrderPlaced placed) => Reservation.Reserve(state, placed, desk),
        (var state, OrderShipped shipped) => Reservation.Deduct(state, shipped, desk),
        (var state, _) => Reservation.Release(state, (OrderCancelled)fact, desk),
    };
}
