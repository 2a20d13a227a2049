using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Shipping;

namespace Orderflow.Tests.Decisions;

public class ShippingDecisionTests
{
    [Fact]
    public void A_confirmed_order_is_booked_once_in_any_order() =>
        Play(DispatchMode.Sandbox, [Facts.Placed, Facts.Confirmed], desk =>
        {
            Assert.Single(desk.Intended);
            Assert.Equal(
                [new ShipmentPlanned(Facts.Id), new ShipmentDispatched(Facts.Id, "Example Post", "TRACK1")],
                desk.Announced);
        });

    [Fact]
    public void An_order_cancelled_unconfirmed_sends_no_parcel_in_any_order() =>
        Play(DispatchMode.Sandbox, [Facts.Placed, Facts.Cancelled], desk =>
        {
            Assert.Equal(ShipmentStatus.Cancelled, desk.Find<Shipment>(Facts.Id)!.Status);
            Assert.Empty(desk.Intended);
        });

    [Fact]
    public void A_parcel_that_waits_in_the_warehouse_is_stopped_in_any_order() =>
        Play(DispatchMode.Manual, [Facts.Placed, Facts.Confirmed, Facts.CancellationRequested, Facts.Cancelled], desk =>
        {
            var shipment = desk.Find<Shipment>(Facts.Id)!;
            Assert.Equal(ShipmentStatus.Cancelled, shipment.Status);
            Assert.Equal(409, Dispatch(shipment).Refusal?.Status);
        });

    [Fact]
    public void A_cancellation_that_races_the_carrier_gets_exactly_one_answer() =>
        Play(DispatchMode.Sandbox, [Facts.Placed, Facts.Confirmed, Facts.CancellationRequested], desk =>
        {
            var answer = Assert.Single(desk.Announced, fact => fact is ShipmentCancelled or ShipmentDispatched);
            Assert.Equal(answer is ShipmentDispatched ? 1 : 0, desk.Intended.Count);
        });

    [Theory]
    [InlineData(2, ShipmentStatus.Ready)]
    [InlineData(0, ShipmentStatus.Pending)]
    public void The_latest_payment_event_decides_whether_a_parcel_may_leave_in_any_order(
        int recovered, ShipmentStatus status)
    {
        IEvent[] payment = [new PaymentLost(Facts.Id, 1, "disputed"), new PaymentRecovered(Facts.Id, recovered)];
        Play(DispatchMode.Manual, [Facts.Placed, Facts.Confirmed, .. payment], desk =>
        {
            var shipment = desk.Find<Shipment>(Facts.Id)!;
            Assert.Equal(status, shipment.Status);
            Assert.Equal(status == ShipmentStatus.Ready, Dispatch(shipment).Refusal is null);
        });
    }

    [Theory]
    [InlineData(1, "may_have_left")]
    [InlineData(-1, null)]
    public void An_order_from_before_a_lost_time_is_held_even_if_it_is_heard_after(int days, string? hold)
    {
        var desk = new Desk { LostUntil = Facts.Placed.PlacedAt.AddDays(days) };

        var planned = Shipment.Plan(null, Facts.Placed, DispatchMode.Manual, desk).State;

        Assert.Equal(hold, Shipment.Release(planned, Facts.Confirmed, DispatchMode.Manual).State.Hold);
    }

    private static Outcome<Shipment> Dispatch(Shipment shipment) =>
        shipment.DispatchByHand(new(Guid.NewGuid()), "Example Post", "TRACK1", DispatchMode.Manual);

    private static void Play(DispatchMode mode, IEvent[] events, Action<Desk> check) => Desk.InEveryOrder(
        events,
        (desk, fact) => (desk.Find<Shipment>(fact.OrderId), fact) switch
        {
            (var state, OrderPlaced placed) => Shipment.Plan(state, placed, mode, desk),
            (var state, OrderConfirmed confirmed) => Shipment.Release(state, confirmed, mode),
            (var state, OrderCancellationRequested request) => Shipment.Stop(state, request, mode, desk),
            (var state, PaymentLost lost) => Shipment.HoldForPayment(state, lost),
            (var state, PaymentRecovered recovered) => Shipment.ReleasePaymentHold(state, recovered, mode),
            (var state, _) => Shipment.Cancel(state, (OrderCancelled)fact, desk),
        },
        check,
        (desk, intent) => intent.Answer<Shipment>(shipment => shipment.Leave(1, "Example Post", "TRACK1", mode))(desk));
}
