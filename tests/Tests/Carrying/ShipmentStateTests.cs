using Orderflow.Contracts;
using Orderflow.Shipping;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Carrying;

/// <summary>The state that a stored row stands for. The rows are built by their columns, not by the rules.</summary>
public sealed class ShipmentStateTests
{
    private static readonly Shipment Blank = new() { OrderId = Facts.Id };
    private static readonly Shipment Planned = Blank with { Consignment = Consignment.Of(Facts.Placed) };
    private static readonly Shipment Confirmed = Planned with { IsConfirmed = true };
    private static readonly Shipment Ready = Confirmed with { Status = ShipmentStatus.Ready };

    [Fact]
    public void A_pending_shipment_waits_for_its_order_then_its_confirmation_and_then_its_goods()
    {
        var backorder = new Allocation([new("MUG", 5, Location: null), new("LAMP", 1, Location: null)]);

        Assert.Equal(ShipmentState.AwaitingOrder, Blank.State);
        Assert.Equal(ShipmentState.AwaitingOrder, (Blank with { IsConfirmed = true }).State);
        Assert.Equal(ShipmentState.AwaitingConfirmation, Planned.State);
        Assert.Equal(ShipmentState.AwaitingGoods, (Confirmed with { Allocation = backorder }).State);
    }

    [Fact]
    public void A_shipment_is_ready_while_some_of_its_units_can_be_packed()
    {
        var lampMissing = new Allocation([new("MUG", 5), new("LAMP", 1, Location: null)]);
        var twoMugs = new Parcel(1, ParcelStatus.Dispatched, [new(0, "MUG", 2, Allocation.Main)]);

        Assert.Equal(ShipmentState.ReadyToPack, Ready.State);
        Assert.Equal(ShipmentState.ReadyToPack, (Ready with { Allocation = lampMissing }).State);
        Assert.Equal(ShipmentState.ReadyToPack, (Ready with { Parcels = [twoMugs] }).State);
    }

    [Theory]
    [InlineData(false, "disputed", ShipmentState.OnHold, "disputed")]
    [InlineData(true, null, ShipmentState.InDoubt, "may_have_left")]
    [InlineData(true, "disputed", ShipmentState.InDoubt, "may_have_left")]
    [InlineData(false, "may_have_left", ShipmentState.OnHold, "may_have_left")]
    public void The_kind_of_the_first_hold_decides_the_state_and_its_text_does_not(
        bool mayHaveLeft, string? shortfall, ShipmentState state, string reason)
    {
        foreach (var row in new[] { Planned, Confirmed })
        {
            var held = row with { MayHaveLeft = mayHaveLeft, Shortfall = shortfall };

            Assert.Equal((state, reason), (held.State, held.Hold));
        }
    }

    [Fact]
    public void A_hold_does_not_stop_a_parcel_that_is_booking()
    {
        var held = Ready with { Parcels = [Everything(ParcelStatus.Booking)], Shortfall = "disputed" };

        Assert.Equal((ShipmentState.Booking, null), (held.State, held.Hold));
    }

    [Fact]
    public void A_hold_stops_a_second_parcel_while_the_first_is_booking()
    {
        var booking = Ready with { Parcels = [new(1, ParcelStatus.Booking, [new(0, "MUG", 2, Allocation.Main)])] };
        var held = booking with { Shortfall = "disputed" };
        var theRest = new Packing(Guid.NewGuid());

        Assert.Null(booking.Pack(theRest).Refusal);
        Assert.StartsWith("The shipment is on hold: disputed.", held.Pack(theRest).Refusal?.Detail);
    }

    [Fact]
    public void A_hold_does_not_keep_a_shipment_open_after_its_last_unit_has_left()
    {
        var held = Ready with { Parcels = [Everything(ParcelStatus.Dispatched)], Shortfall = "disputed" };

        Assert.Equal(ShipmentState.NothingToPack, held.State);
    }

    [Fact]
    public void An_order_with_no_delivery_has_nothing_to_pack_once_it_is_confirmed()
    {
        var download = Planned with { Consignment = Consignment.Of(Facts.Placed with { Delivery = Deliveries.None }) };

        Assert.Equal(ShipmentState.AwaitingConfirmation, download.State);
        Assert.Equal(ShipmentState.NothingToPack, (download with { IsConfirmed = true }).State);
    }

    [Theory]
    [InlineData(ShipmentStatus.Dispatched, ShipmentState.Dispatched)]
    [InlineData(ShipmentStatus.Delivered, ShipmentState.Delivered)]
    [InlineData(ShipmentStatus.Cancelled, ShipmentState.Cancelled)]
    public void A_closed_shipment_stays_closed_whatever_flags_its_row_has(ShipmentStatus status, ShipmentState state)
    {
        var closed = Confirmed with { Status = status, MayHaveLeft = true, Shortfall = "disputed", IsStopped = true };

        Assert.Equal((state, null), (closed.State, closed.Hold));
    }

    private static Parcel Everything(ParcelStatus status) => new(1, status, Confirmed.Open().Ready);
}
