using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Journal;

namespace Orderflow.Tests.Decisions;

public class JournalDecisionTests
{
    private static readonly DateTimeOffset Now = Facts.Placed.PlacedAt;
    private static readonly Envelope Placed = Wrap("order.placed");
    private static readonly Envelope Reserved = Wrap("stock.reserved", Placed);
    private static readonly Envelope Authorized = Wrap("payment.authorized", Placed);
    private static readonly Envelope Confirmed = Wrap("order.confirmed", Reserved, Authorized);

    [Fact]
    public void Each_event_is_recorded_once_and_after_those_it_follows_in_any_order() => Desk.InEveryOrder(
        [new Wrapped(Placed), new Wrapped(Reserved), new Wrapped(Authorized), new Wrapped(Confirmed)],
        (desk, fact) => Recorder.Record(((Wrapped)fact).Envelope)(desk),
        answer: (desk, _) => Recorder.StopWaiting(desk, Facts.Id),
        check: desk =>
        {
            var history = desk.All<StoredEvent>().ToList();
            Assert.Equal(4, desk.Find<Timeline>(Facts.Id)!.Recorded.Length);
            Assert.Equal((Placed, Confirmed), (history[0].Envelope, history[3].Envelope));
        });

    [Fact]
    public void Events_whose_cause_never_comes_are_recorded_after_the_wait_and_still_in_order()
    {
        var desk = new Desk();
        var shipped = Wrap("order.shipped", Confirmed);
        desk.Apply(Recorder.Record(shipped)(desk));
        desk.TimePassed = TimeSpan.FromMinutes(1);
        desk.Apply(Recorder.Record(Confirmed)(desk));
        Assert.Empty(desk.All<StoredEvent>());
        Assert.IsType<StopWaiting>(Assert.Single(desk.Intended));

        desk.TimePassed = Recorder.LongestWait;
        desk.Apply(Recorder.StopWaiting(desk, Facts.Id));

        Assert.Equal([Confirmed, shipped], desk.All<StoredEvent>().Select(stored => stored.Envelope));
    }

    [Fact]
    public void A_late_observer_is_owed_the_old_events_that_the_Journal_had_not_recorded_yet()
    {
        var desk = new Desk();
        desk.Apply(Recorder.Record(Placed)(desk));

        var started = new ObserverStarted("loyalty", ["*"], IsLate: true, WantsHistory: true, Now.AddHours(1));
        desk.Apply(Observer.RecordStart(desk, started));
        desk.Apply(Recorder.Record(Reserved)(desk));
        desk.Apply(Recorder.Record(Authorized with { Time = Now.AddHours(2) })(desk));

        var missedEvent = new ReplayHistory("loyalty", 0, long.MaxValue) { Only = Facts.Id, Event = Reserved.Id };
        Assert.Equal([new SendHistory("loyalty"), missedEvent], desk.Intended);
    }

    private static Envelope Wrap(string type, params Envelope[] follows) => new()
    {
        Id = Guid.NewGuid(),
        Type = type,
        Contract = type,
        OrderId = Facts.Id,
        Source = "test",
        Time = Now,
        Follows = [.. follows.Select(earlier => earlier.Id)],
        Data = "{}",
    };

    private sealed record Wrapped(Envelope Envelope) : IEvent
    {
        public Guid OrderId => Envelope.OrderId;
    }
}
