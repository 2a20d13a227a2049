using Orderflow.Contracts;
using Orderflow.Orders;

namespace Orderflow.Tests.Decisions;

public class OrderDecisionTests
{
    private static readonly StockReserved Reserved = new(Facts.Id);
    private static readonly StockRejected Rejected = new(Facts.Id, CancellationReasons.OutOfStock, ["MUG"]);
    private static readonly PaymentAuthorized Authorized = new(Facts.Id, 60, "GBP");
    private static readonly PaymentDeclined Declined = new(Facts.Id, 60, "GBP", "card_declined");
    private static readonly ShipmentDispatched Dispatched = new(Facts.Id, "Example Post", "TRACK1");
    private static readonly ShipmentDelivered Delivered = new(Facts.Id, "Example Post", "TRACK1");
    private static readonly ShipmentCancelled Dropped = new(Facts.Id);

    private static readonly Order Placed = new()
    {
        OrderId = Facts.Id,
        Content = new(Facts.Placed.Customer, Facts.Placed.ShipTo, "GBP", Facts.Placed.Lines, 0, 0, 0, 60),
        Reference = null,
        Email = "buyer@example.com",
        PlacedAt = Facts.Placed.PlacedAt,
        TraceId = null,
    };

    internal static readonly Order Confirmed =
        Order.Handle(Order.Handle(Placed, Reserved).State, Authorized).State;

    [Fact]
    public void Stock_and_payment_confirm_the_order_once_in_any_order() =>
        Play(Placed, [Reserved, Authorized], desk => Assert.Equal([Facts.Confirmed], desk.Announced));

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Any_refusal_cancels_the_order_once_in_any_order(bool inStock, bool paid)
    {
        IEvent[] events = [inStock ? Reserved : Rejected, paid ? Authorized : Declined, Dropped];
        Play(Placed, events, desk =>
        {
            Assert.IsType<OrderCancelled>(Assert.Single(desk.Announced));
            Assert.Equal(OrderStatus.Cancelled, desk.Find<Order>(Facts.Id)!.Status);
        });
    }

    [Fact]
    public void A_delivery_that_overtakes_its_dispatch_still_ships_first() =>
        Play(Confirmed, [Reserved, Authorized, Dispatched, Delivered], desk =>
            Assert.Equal([Facts.Shipped, new OrderDelivered(Facts.Id, 4, 60, "GBP")], desk.Announced));

    [Theory]
    [InlineData(true, OrderStatus.Shipped)]
    [InlineData(false, OrderStatus.Cancelled)]
    public void Shipping_decides_whether_a_confirmed_order_is_cancelled(bool left, OrderStatus end) =>
        Play(Order.RequestCancellation(Confirmed).State, [Reserved, Authorized, left ? Dispatched : Dropped], desk =>
        {
            Assert.Equal(end, desk.Find<Order>(Facts.Id)!.Status);
            Assert.Single(desk.Announced);
        });

    [Fact]
    public void Only_an_unconfirmed_order_past_its_deadline_times_out()
    {
        var day = TimeSpan.FromDays(1);
        var due = Placed.PlacedAt + day;
        Assert.Equal(CancellationReasons.TimedOut, Order.Expire(Placed, due, day).State.CancellationReason);
        Assert.Empty(Order.Expire(Placed, due.AddTicks(-1), day).Events);
        Assert.Empty(Order.Expire(Confirmed, due, day).Events);
    }

    private static void Play(Order start, IEvent[] events, Action<Desk> check) =>
        Desk.InEveryOrder(
            events, (desk, each) => Order.Handle(desk.Find<Order>(each.OrderId), each), check, start: [start]);
}
