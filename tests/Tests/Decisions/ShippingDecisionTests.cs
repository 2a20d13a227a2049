using Orderflow.Contracts;
using Orderflow.Shipping;

namespace Orderflow.Tests.Decisions;

public class ShippingDecisionTests
{
    [Fact]
    public void A_confirmed_order_is_booked_once_in_any_order() => Play(DispatchMode.Sandbox, [Facts.Placed, Facts.Confirmed], desk =>
    {
        Assert.Single(desk.Intended);
        Assert.Equal([new ShipmentPlanned(Facts.Id), new ShipmentDispatched(Facts.Id, "Example Post", "TRACK1")], desk.Announced);
    });

    [Fact]
    public void An_order_cancelled_unconfirmed_sends_no_parcel_in_any_order() => Play(DispatchMode.Sandbox, [Facts.Placed, Facts.Cancelled], desk =>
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
            Assert.Equal(409, shipment.DispatchByHand("Example Post", "TRACK1").Refusal?.Status);
        });

    [Fact]
    public void A_cancellation_that_races_the_carrier_gets_exactly_one_answer() =>
        Play(DispatchMode.Sandbox, [Facts.Placed, Facts.Confirmed, Facts.CancellationRequested], desk =>
        {
            var answer = Assert.Single(desk.Announced, fact => fact is ShipmentCancelled or ShipmentDispatched);
            Assert.Equal(answer is ShipmentDispatched ? 1 : 0, desk.Intended.Count);
        });

    private static void Play(DispatchMode mode, IEvent[] events, Action<Desk> check) => Desk.InEveryOrder(
        events,
        (desk, fact) => (desk.Find<Shipment>(fact.OrderId), fact) switch
        {
            (var state, OrderPlaced placed) => Shipment.Plan(state, placed, mode),
            (var state, OrderConfirmed confirmed) => Shipment.Release(state, confirmed, mode),
            (var state, OrderCancellationRequested request) => Shipment.Stop(state, request),
            (var state, _) => Shipment.Cancel(state, (OrderCancelled)fact),
        },
        check,
        (desk, intent) => intent.Answer<Shipment>(shipment => shipment.Leave("Example Post", "TRACK1"))(desk));
}
