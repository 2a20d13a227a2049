using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Shipping;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Carrying;

public sealed class RestoredLabelTests : PackingTable
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_label_that_was_announced_is_recalled_and_followed(bool wasAskedBeforeBackup)
    {
        var backup = Backup();
        var id = Ask();
        backup = wasAskedBeforeBackup ? Backup() : backup;
        await RunAsync(atMost: 1);
        var bought = (await CallAsync(Desk.Intended[^1]))(Desk);

        Use(new(backup));
        Recall(bought.Events[0], bought.Notes);
        EasyPost.Scan(Assert.Single(EasyPost.Sold).TrackingCode!, "delivered");
        await WaitAsync(hours: 0);

        Assert.IsType<TrackLabel>(Assert.Single(Desk.Intended));
        Assert.Equal((ShipmentStatus.Delivered, "GroundAdvantage"), (Shipment.Status, Label(id).Rate?.Service));
        Assert.Equal(Outcome.Unchanged(Shipment).Rows, PostageLabel.Request(Shipment, id, new(), Desk).Rows);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task A_label_that_was_bought_and_never_announced_is_found_and_not_bought_again(int callsBeforeBackup)
    {
        var id = Ask();
        await RunAsync(callsBeforeBackup);
        var (backup, stored) = (Backup(), Desk.Intended[^1]);
        await RunAsync();

        Use(new(backup) { Intended = { stored } });
        Desk.Apply(Label(id).MarkRestored(Desk));
        await RunAsync();

        Assert.Equal(
            [new ShipmentDispatched(Facts.Id, "USPS", Assert.Single(EasyPost.Parcels).TrackingCode!)],
            Desk.Announced);
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, "may_have_left")]
    public async Task An_unfinished_label_is_not_bought_or_left_to_the_sandbox_and_is_held_if_time_was_lost(
        bool isLost, string? hold)
    {
        var id = Ask();
        await RunAsync(atMost: 1);

        Use(new(Backup()) { LostUntil = isLost ? Clock.Now.AddHours(1) : null });
        Recall(new ShipmentChangeRefused(Facts.Id, 1), []);
        Desk.Apply(Label(id).MarkRestored(Desk));
        await RunAsync();

        Assert.IsType<BuyLabel>(Assert.Single(Desk.Intended));
        Assert.Equal(
            (LabelStatus.Failed, 0, 0, hold),
            (Label(id).Status, EasyPost.Sold.Count, Shipment.Parcels.Count, Shipment.Hold));
        Assert.Contains("label_failed", Desk.Listed);
    }

    private Row[] Backup() => [.. Desk.All<Row>()];

    private void Recall(IEvent missed, IReadOnlyList<object> notes)
    {
        var envelope = Envelope.Around(missed, "shipping", Clock.Now, Cause.Command(), []);
        var story = new Story([envelope with { Notes = Note.Write(notes) }], [missed]);
        var recalled = Shipment.Recall(Shipment, story, DispatchMode.Manual);
        Desk.Apply(PostageLabel.Recall(recalled, story.Notes<LabelNote>(), Desk));
    }
}
