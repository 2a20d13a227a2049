using Orderflow.Chassis;
using Orderflow.Journal;

namespace Orderflow.Tests.Decisions;

public class AuditDecisionTests
{
    private const string Confirmed = "order.placed stock.reserved payment.authorized shipment.planned order.confirmed";
    private const string Shipped = $"{Confirmed} shipment.dispatched order.shipped stock.deducted payment.captured";
    private const string Cancelled =
        $"{Confirmed} order.cancellation_requested shipment.cancelled order.cancelled stock.released payment.voided";

    private static readonly TimeSpan LateAfter = TimeSpan.FromMinutes(2);

    [Theory]
    [InlineData(Confirmed)]
    [InlineData(Shipped)]
    [InlineData(Cancelled)]
    [InlineData("order.placed order.cancelled")]
    [InlineData("order.placed stock.reserved shipment.planned payment.processing")]
    [InlineData("test.knock")]
    public void An_order_that_has_ended_or_waits_for_people_or_a_bank_is_healthy(string events) =>
        Assert.True(Audit(events).IsHealthy);

    [Theory]
    [InlineData(Shipped, "stock.deducted", "inventory")]
    [InlineData(Shipped, "payment.captured", "billing")]
    [InlineData(Shipped, "order.shipped stock.deducted payment.captured", "orders")]
    [InlineData(Confirmed, "shipment.planned", "shipping")]
    [InlineData(Confirmed, "order.confirmed", "orders")]
    [InlineData(Confirmed, "payment.authorized order.confirmed", "billing")]
    [InlineData(Cancelled, "payment.voided", "billing")]
    [InlineData(Cancelled, "stock.released", "inventory")]
    [InlineData(Cancelled, "shipment.cancelled order.cancelled stock.released payment.voided", "shipping")]
    [InlineData($"{Cancelled} payment.captured", "payment.voided", "billing")]
    public void A_missing_step_is_owed_by_its_service(string events, string missing, string service)
    {
        var remaining = string.Join(' ', events.Split(' ').Except(missing.Split(' ')));

        Assert.Equal(service, Assert.Single(Audit(remaining).MissingSteps).Service);
    }

    [Theory]
    [InlineData("payment.authorized", "unknown_order")]
    [InlineData($"{Shipped} payment.captured", "done_twice")]
    [InlineData($"{Cancelled} shipment.dispatched", "cancelled_but_sent")]
    public void A_contradiction_is_listed_at_once_and_nothing_is_sent_again(string events, string kind)
    {
        var desk = new Desk();

        Review(desk, events, desk.Now - LateAfter);

        Assert.Equal([kind], desk.Listed);
        Assert.Empty(desk.Intended);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(25, 0)]
    public void A_late_order_is_sent_again_once_unless_it_is_old_and_is_listed_until_it_moves(int hours, int reminders)
    {
        var desk = new Desk();
        var late = Shipped.Replace(" stock.deducted", "");
        var movedAt = desk.Now.AddHours(-hours);

        Review(desk, late, movedAt);
        Review(desk, late, movedAt);
        Assert.Empty(desk.Listed);
        desk.TimePassed = LateAfter * 2;
        Review(desk, late, movedAt);
        Assert.Equal(["late"], desk.Listed);
        Review(desk, Shipped, desk.Now);

        var replays = desk.Intended.OfType<ReplayHistory>();
        Assert.Equal(reminders, replays.Count(replay => replay.Observer == "inventory" && replay.Only == Facts.Id));
        Assert.Empty(desk.All<Row>());
    }

    [Theory]
    [InlineData(Confirmed, 1, 1)]
    [InlineData(Confirmed, 25, 0)]
    [InlineData(Shipped, 1, 0)]
    public void Shipping_is_reminded_of_an_order_that_waits_for_it_and_nothing_is_listed(
        string events, int hours, int reminders)
    {
        var desk = new Desk();

        Review(desk, events, desk.Now.AddHours(-hours));

        Assert.Equal(reminders, desk.Intended.Count(intent => intent is ReplayHistory { Observer: "shipping" }));
        Assert.Empty(desk.All<Row>());
    }

    [Fact]
    public void A_readers_lag_leaves_out_the_cursors_that_a_restore_skipped()
    {
        var desk = new Desk(new HistoryHead("head", 100, []));
        desk.Apply(HistoryHead.JumpAfterRestore(desk, DateTimeOffset.UnixEpoch));
        var head = HistoryHead.Lock(desk) with { Cursor = HistoryHead.Lock(desk).Cursor + 7 };

        Assert.InRange(head.Cursor, 1_000_000_000_000_000, 1L << 53);
        Assert.Equal((17, 7, 2), (head.EventsAfter(90), head.EventsAfter(5000), head.EventsAfter(head.Cursor - 2)));
        Assert.Same(Outcome.Nothing, HistoryHead.JumpAfterRestore(desk, DateTimeOffset.UnixEpoch));
    }

    private static OrderAudit Audit(string events) => new(Facts.Id, events.Split(' '));

    private static void Review(Desk desk, string events, DateTimeOffset movedAt)
    {
        var order = new AuditedOrder(Audit(events), LastCursor: events.Split(' ').Length, movedAt);
        desk.Apply(SuspectOrder.Review(desk, order, idleServices: new HashSet<string> { "inventory" }, LateAfter));
    }
}
