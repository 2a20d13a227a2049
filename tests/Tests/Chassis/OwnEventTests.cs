using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

public class OwnEventTests(TestBed bed)
{
    [Fact]
    public async Task An_event_that_a_shared_library_declares_is_published()
    {
        await using var service = await TestObserver.StartAsync(
            bed, observer => observer.Observe<LibraryEvent, TimesHandled>(TimesHandled.Add));
        var order = Guid.NewGuid();

        await service.PublishAsync(new LibraryEvent(order));

        await service.HandlesAsync(order);
        Assert.Equal(1, await service.CountOfAsync(order));
    }

    [Fact]
    public async Task An_event_that_could_never_be_published_fails_its_decision()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });

        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            () => service.PublishAsync(new Hidden(Guid.NewGuid())));

        Assert.StartsWith("The event Hidden cannot be published.", error.Message);
    }

    [EventType("test.hidden")]
    private sealed record Hidden(Guid OrderId) : IEvent;
}
