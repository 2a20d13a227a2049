using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Journal;
using Orderflow.Orders;
using Orderflow.Shipping;

namespace Orderflow.Tests.Decisions;

public class MayHaveLeftDecisionTests
{
    private const DispatchMode Manual = DispatchMode.Manual;

    private static readonly DateTimeOffset LostUntil = Facts.Placed.PlacedAt.AddHours(1);

    private static readonly OrderUnitsCancellationRequested CancelLamp =
        new(Facts.Id, 3, 60.00m, "GBP", Guid.NewGuid(), [new(1, "LAMP", 1)], Reason: null);

    private static readonly OrderChangeRequested MoveToYork =
        new(Facts.Id, 3, 60.00m, "GBP", 1, Facts.Placed.Customer, Facts.Placed.ShipTo with { City = "York" }, null);

    [Fact]
    public void No_cancellation_or_change_is_made_while_the_parcel_may_have_left_in_any_order() => Desk.InEveryOrder(
        [Facts.CancellationRequested, CancelLamp, MoveToYork, Facts.Confirmed],
        Decide,
        desk =>
        {
            Assert.Equal(Enumerable.Repeat<IEvent>(new ShipmentAnswerPostponed(Facts.Id), 3), desk.Announced);
            Assert.Equal(
                ("may_have_left", "Leeds"), (ShipmentOn(desk).Hold, ShipmentOn(desk).Consignment!.ShipTo.City));
            Assert.EndsWith(
                "the cancellation of the order, and a cancellation of units, and a change of the address or the note.",
                Assert.Single(desk.All<Discrepancy>()).Says["orders"]);
        },
        start: [ShipmentOn(HeldAfter())]);

    [Fact]
    public void A_parcel_that_has_left_ships_and_what_waited_is_refused()
    {
        var desk = HeldAfter(Facts.Confirmed, CancelLamp, MoveToYork, Facts.CancellationRequested);

        desk.Apply(RecordLeft(desk));

        IEvent[] answers =
        [
            new ShipmentDispatched(Facts.Id, "Example Post", "TRACK1"),
            new ShipmentChangeRefused(Facts.Id, 1),
            new ShipmentCancellationRefused(Facts.Id, CancelLamp.CancellationId),
        ];
        Assert.Equal(answers, desk.Announced);
        Assert.Empty(desk.Listed);
    }

    [Fact]
    public void A_release_makes_the_change_and_cancels_the_units_that_waited()
    {
        var desk = HeldAfter(Facts.Confirmed, CancelLamp, MoveToYork);

        desk.Apply(ShipmentOn(desk).ReleaseByHand(Manual, desk));

        Assert.Equal(
            [typeof(ShipmentChanged), typeof(ShipmentUnitsCancelled)], desk.Announced.Select(fact => fact.GetType()));
        Assert.Equal(
            (ShipmentStatus.Ready, "York"), (ShipmentOn(desk).Status, ShipmentOn(desk).Consignment!.ShipTo.City));
        Assert.Empty(desk.Listed);
    }

    [Fact]
    public void After_one_recorded_parcel_the_rest_stays_on_hold_and_is_cancelled_only_by_the_release()
    {
        var desk = HeldAfter(Facts.Confirmed, Facts.CancellationRequested);

        desk.Apply(RecordLeft(desk, [new(0, 2)]));
        Assert.IsType<ShipmentParcelDispatched>(Assert.Single(desk.Announced));
        Assert.Equal(["may_have_left"], desk.Listed);

        desk.Apply(ShipmentOn(desk).ReleaseByHand(Manual, desk));
        Assert.Equal([1, 2, 3], ShipmentOn(desk).CancelledUnits().Select(units => units.Line));
        Assert.Equal(ShipmentStatus.Dispatched, ShipmentOn(desk).Status);
        Assert.Empty(desk.Listed);
    }

    [Fact]
    public void A_cancellation_goes_on_waiting_when_a_label_from_before_the_lost_time_turns_out_unsold()
    {
        var desk = new Desk { LostUntil = LostUntil };
        var label = new PostageLabel(Guid.NewGuid(), Facts.Id, 1, Facts.Placed.PlacedAt) { IsRestored = true };
        var planned = Shipment.Plan(null, Facts.Placed, Manual, new Desk()).State;
        var ready = Shipment.Release(planned, Facts.Confirmed, Manual).State;
        var stopped = Shipment.Stop(ready.Pack(new(label.Id)).State, Facts.CancellationRequested, Manual, desk).State;

        desk.Apply(label.Abandon(stopped, desk));

        Assert.Empty(desk.Announced);
        Assert.Equal("may_have_left", ShipmentOn(desk).Hold);
        Assert.Contains("may_have_left", desk.Listed);
    }

    [Fact]
    public void A_shipment_that_is_not_in_doubt_cannot_be_recorded_as_having_left_already()
    {
        var desk = HeldAfter(Facts.Confirmed, new PaymentLost(Facts.Id, 1, "disputed"));
        desk.Apply(ShipmentOn(desk).ReleaseByHand(Manual, desk));

        Assert.Equal(("disputed", 409), (ShipmentOn(desk).Hold, RecordLeft(desk).Refusal?.Status));
    }

    [Fact]
    public void An_order_that_is_cancelled_without_asking_Shipping_is_listed_for_a_person_to_look_at()
    {
        var desk = HeldAfter(Facts.Cancelled);

        Assert.Equal(ShipmentStatus.Cancelled, ShipmentOn(desk).Status);
        Assert.Equal(["cancelled_may_have_left"], desk.Listed);
    }

    [Fact]
    public void A_held_shipment_that_an_earlier_release_cancelled_leaves_the_list_when_it_is_released()
    {
        var desk = HeldAfter(Facts.Confirmed);
        var cancelled = ShipmentOn(desk) with { Status = ShipmentStatus.Cancelled };

        desk.Apply(cancelled.ReleaseByHand(Manual, desk));

        Assert.Equal(ShipmentStatus.Cancelled, ShipmentOn(desk).Status);
        Assert.Empty(desk.Listed);
    }

    [Fact]
    public void An_unconfirmed_order_from_before_the_lost_time_asks_Shipping_at_its_deadline()
    {
        var placed = PlacedOrder();

        var asking = Order.Expire(placed, LostUntil.AddDays(2), TimeSpan.FromDays(1), LostUntil);

        Assert.IsType<OrderCancellationRequested>(Assert.Single(asking.Events));
        var cancelled = Order.Handle(asking.State, new ShipmentCancelled(Facts.Id)).State;
        Assert.Equal((OrderStatus.Cancelled, "timed_out"), (cancelled.Status, cancelled.CancellationReason));
        var shipped = Order.Handle(asking.State, new ShipmentDispatched(Facts.Id, "Example Post", "TRACK1")).State;
        Assert.Equal((OrderStatus.Shipped, null), (shipped.Status, shipped.CancellationReason));
    }

    [Fact]
    public void An_unconfirmed_order_from_after_the_lost_time_is_cancelled_at_once() => Assert.Equal(
        OrderStatus.Cancelled,
        Order.RequestCancellation(PlacedOrder(), Facts.Placed.PlacedAt.AddHours(-1)).State.Status);

    [Fact]
    public void An_unconfirmed_order_ships_when_a_person_says_that_it_left()
    {
        var desk = HeldAfter();

        desk.Apply(RecordLeft(desk));

        Assert.Equal(OrderStatus.Shipped, Order.Handle(PlacedOrder(), Assert.Single(desk.Announced)).State.Status);
    }

    [Fact]
    public void The_audit_excuses_Shipping_for_a_postponed_answer_but_not_for_a_later_request()
    {
        string[] postponed =
        [
            "order.placed", "stock.reserved", "payment.authorized", "shipment.planned", "order.confirmed",
            "order.change_requested", "shipment.answer_postponed",
        ];

        Assert.Empty(new OrderAudit(Facts.Id, postponed).MissingSteps);
        var askedAgain = new OrderAudit(Facts.Id, [.. postponed, "order.cancellation_requested"]);
        Assert.Equal("shipping", Assert.Single(askedAgain.MissingSteps).Service);
    }

    private static Order PlacedOrder()
    {
        var placed = Facts.Placed;
        var content = new OrderContent(
            placed.Customer, placed.ShipTo, placed.Currency, placed.Lines, 0, 0, 0, placed.Total);
        return Order.Of(Facts.Id, placed.Reference, content, placed.PlacedAt, traceId: null);
    }

    /// <summary>A shipment that a restore has put on hold, and that has then heard these events.</summary>
    private static Desk HeldAfter(params IEvent[] events)
    {
        var desk = new Desk { LostUntil = LostUntil };
        desk.Apply(Shipment.Plan(null, Facts.Placed, Manual, desk));
        foreach (var fact in events)
        {
            desk.Apply(Decide(desk, fact));
        }

        desk.Announced.Clear();
        return desk;
    }

    private static Outcome<Shipment> Decide(Desk desk, IEvent fact)
    {
        var shipment = ShipmentOn(desk);
        return fact switch
        {
            OrderConfirmed confirmed => Shipment.Release(shipment, confirmed, Manual),
            OrderCancellationRequested request => Shipment.Stop(shipment, request, Manual, desk),
            OrderUnitsCancellationRequested request => Shipment.CancelUnits(shipment, request, Manual, desk),
            OrderChangeRequested change => Shipment.Change(shipment, change, desk),
            PaymentLost lost => Shipment.HoldForPayment(shipment, lost),
            _ => Shipment.Cancel(shipment, (OrderCancelled)fact, desk),
        };
    }

    private static Outcome<Shipment> RecordLeft(Desk desk, Shipping.LineQuantity[]? lines = null) =>
        ShipmentOn(desk).RecordLostDispatch(new(Guid.NewGuid(), lines), "Example Post", "TRACK1", Manual, desk);

    private static Shipment ShipmentOn(Desk desk) => desk.Find<Shipment>(Facts.Id)!;
}
