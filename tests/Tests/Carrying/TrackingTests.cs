using Orderflow.Contracts;
using Orderflow.Shipping;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Carrying;

public sealed class TrackingTests : PackingTable
{
    [Fact]
    public async Task The_poll_alone_delivers_each_parcel_and_then_the_shipment()
    {
        var (first, second) = (await BuyAsync(new([new(1, 1)])), await BuyAsync());

        EasyPost.Scan(first.TrackingNumber!, "in_transit");
        EasyPost.Scan(second.TrackingNumber!, "delivered");
        await WaitAsync(hours: 1);
        Assert.Equal(
            [ParcelStatus.Dispatched, ParcelStatus.Delivered], Shipment.Parcels.Select(parcel => parcel.Status));
        EasyPost.Scan(first.TrackingNumber!, "delivered");
        await WaitAsync(hours: 1);

        Assert.Equal(ShipmentStatus.Delivered, Shipment.Status);
        Assert.All(
            Desk.All<PostageLabel>(),
            label => Assert.Equal(("delivered", null), (label.TrackingStatus, label.CheckAt)));
    }

    [Fact]
    public async Task An_answer_that_comes_late_or_twice_does_not_undo_a_delivery()
    {
        var label = await BuyAsync();
        EasyPost.Scan(label.TrackingNumber!, "failure");
        var stale = await CallAsync(new TrackLabel(Facts.Id, label.Id));
        EasyPost.Scan(label.TrackingNumber!, "delivered");
        var fresh = await CallAsync(new TrackLabel(Facts.Id, label.Id));

        Array.ForEach([fresh, stale, fresh], answer => Desk.Apply(answer(Desk)));

        Assert.Single(Desk.Announced.OfType<ShipmentDelivered>());
        Assert.Equal("delivered", Label(label.Id).TrackingStatus);
        Assert.Empty(Desk.Listed);
    }

    [Fact]
    public async Task A_parcel_that_is_delivered_back_to_its_sender_is_listed_and_does_not_count_as_delivered()
    {
        var label = await BuyAsync();
        EasyPost.Scan(label.TrackingNumber!, "return_to_sender");
        EasyPost.Scan(label.TrackingNumber!, "delivered");

        await WaitAsync(hours: 1);

        Assert.Equal(ShipmentStatus.Dispatched, Shipment.Status);
        Assert.Equal(["parcel_astray"], Desk.Listed);
    }

    [Fact]
    public async Task A_failure_is_listed_until_the_parcel_moves_again()
    {
        var label = await BuyAsync();

        EasyPost.Scan(label.TrackingNumber!, "failure");
        await WaitAsync(hours: 1);
        Assert.Equal(["parcel_astray"], Desk.Listed);
        EasyPost.Scan(label.TrackingNumber!, "in_transit");
        await WaitAsync(hours: 1);

        Assert.Empty(Desk.Listed);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 61 * 24)]
    public async Task A_parcel_that_is_unknown_or_never_arrives_is_listed_and_no_longer_followed(
        bool isUnknown, int hours)
    {
        var label = await BuyAsync();
        if (isUnknown)
        {
            EasyPost.Forget();
        }

        await WaitAsync(hours);

        Assert.Equal(["parcel_astray"], Desk.Listed);
        Assert.Null(Label(label.Id).CheckAt);
    }

    [Fact]
    public async Task A_parcel_that_staff_have_given_another_number_is_not_delivered_by_its_old_label()
    {
        var label = await BuyAsync();
        Desk.Apply(Shipment.CorrectTracking(null, "Example Post", "EX-1"));

        EasyPost.Scan(label.TrackingNumber!, "delivered");
        await WaitAsync(hours: 1);

        Assert.Equal(ShipmentStatus.Dispatched, Shipment.Status);
    }
}
