using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

[EventType("test.knock")]
public sealed record Knock(Guid OrderId) : IEvent;

public class WatchdogTests(TestBed bed)
{
    [Fact]
    public async Task A_silent_replica_is_replaced_although_its_sibling_keeps_the_queue_empty()
    {
        await using var silent = await TestObserver.StartAsync(bed, service => service.Observe<Knock, TimesHandled>(TimesHandled.Add));
        await using var sibling = await TestObserver.StartAsync(bed, service => service.Observe<Knock, TimesHandled>(TimesHandled.Add), silent);
        var (dead, live) = (silent.Services.GetRequiredService<BusHost>().Bus, sibling.Services.GetRequiredService<BusHost>().Bus);

        await dead.StopAsync(TestContext.Current.CancellationToken);

        await Eventually.TrueAsync(() => Task.FromResult(silent.Services.GetRequiredService<BusHost>().Bus != dead), Eventually.Patience * 2);
        Assert.Same(live, sibling.Services.GetRequiredService<BusHost>().Bus);
    }

    [Fact]
    public async Task A_consumer_that_has_silently_ended_is_replaced_and_misses_nothing()
    {
        await using var observer = await TestObserver.StartAsync(bed, service => service.Observe<Knock, TimesHandled>(TimesHandled.Add));
        await using var source = await TestObserver.StartAsync(bed, _ => { });
        var (dead, id) = (observer.Services.GetRequiredService<BusHost>().Bus, Guid.NewGuid());

        // Nothing restarts a bus that was stopped, and nobody is told.
        await dead.StopAsync(TestContext.Current.CancellationToken);
        await source.PublishAsync(new Knock(id));

        await observer.HandlesAsync(id);
        Assert.NotSame(dead, observer.Services.GetRequiredService<BusHost>().Bus);
    }
}
