using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

public class IntentTests(TestBed bed)
{
    private readonly SkippingClock _clock = new();
    private readonly Caller _caller = new();
    private readonly Guid _order = Guid.NewGuid();

    [Theory]
    [InlineData(Recording.Throws, "The answer makes no sense.")]
    [InlineData(Recording.Refuses, "The answer is refused.")]
    public async Task A_call_whose_answer_cannot_be_recorded_is_reported_and_not_made_again(
        Recording fault, string reason)
    {
        _caller.Recording = fault;
        await using var service = await StartAsync();

        await AskForCallAsync(service, _order);
        var stall = await ParkedStallAsync(service);

        Assert.Contains($"{nameof(Call)} of the order {_order}", stall.Discrepancy.Says[service.Name]);
        Assert.Contains(reason, stall.Discrepancy.Says[service.Name]);

        // Calls are claimed oldest first, so the parked one would come before this one if it were due.
        _clock.Skip(TimeSpan.FromDays(1));
        var later = Guid.NewGuid();
        await AskForCallAsync(service, later);
        await Eventually.TrueAsync(() => Task.FromResult(_caller.Calls.Contains(later)));

        _caller.Recording = Recording.Works;
        await service.HandlesAsync(_order);
        await service.HandlesAsync(later);
        Assert.Equal([_order, later], _caller.Calls);
    }

    [Fact]
    public async Task A_parked_call_is_made_again_by_another_build_but_not_after_a_restart_of_the_same()
    {
        _caller.Recording = Recording.Throws;
        await using var first = await StartAsync();
        await AskForCallAsync(first, _order);
        await ParkedStallAsync(first);
        await first.DisposeAsync();
        _caller.Recording = Recording.Works;

        var later = Guid.NewGuid();
        await using var sameBuild = await StartAsync(replicaOf: first);
        await AskForCallAsync(sameBuild, later);
        await sameBuild.HandlesAsync(later);
        Assert.Equal([_order, later], _caller.Calls);

        await sameBuild.ReadAsync(db =>
            db.Database.ExecuteSqlAsync($"UPDATE intents SET parked_by = 'an older build'"));
        await using var otherBuild = await StartAsync(replicaOf: first);
        await otherBuild.HandlesAsync(_order);
        Assert.Equal([_order, later, _order], _caller.Calls);
    }

    [Fact]
    public async Task A_call_that_a_dead_replica_had_claimed_falls_due_at_the_end_of_its_lease()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        var schedule = new IntentSchedule(
            nameof(Call),
            service.Services.GetRequiredService<Database>(),
            service.Services.GetRequiredService<Keyring>(),
            _clock);
        await AskForCallAsync(service, _order);

        Assert.Single(await schedule.ClaimAsync(limit: 10, running: []));
        Assert.Empty(await schedule.ClaimAsync(limit: 10, running: []));

        _clock.Skip(IntentSchedule.Lease);
        Assert.Equal(2, Assert.Single(await schedule.ClaimAsync(limit: 10, running: [])).Attempts);
    }

    private static Task<Outcome> AskForCallAsync(TestObserver service, Guid order) =>
        service.Writer.WriteAsync(_ => new Outcome { Intents = [new Call(order)] }, CancellationToken.None);

    private static async Task<Stall> ParkedStallAsync(TestObserver service)
    {
        var stalls = service.Services.GetRequiredService<Stalls>();
        var found = await Eventually.GetAsync(
            () => Task.FromResult(stalls.Found.SingleOrDefault(stall => stall.Cause == "parked_call")),
            stall => stall is not null);
        return found!;
    }

    private Task<TestObserver> StartAsync(TestObserver? replicaOf = null) => TestObserver.StartAsync(
        bed,
        observer => observer.Perform<Call, Caller>(),
        replicaOf,
        register: services => services
            .AddSingleton(_caller)
            .AddSingleton<TimeProvider>(_clock)
            .AddSingleton(new StallSettings { After = TimeSpan.FromSeconds(1) }));

    public enum Recording { Works, Throws, Refuses }

    private sealed record Call(Guid OrderId) : Intent(OrderId);

    private sealed class Caller : IPerformer<Call>
    {
        public Recording Recording { get; set; }

        public ConcurrentQueue<Guid> Calls { get; } = [];

        public Task<Func<IRows, Outcome>> PerformAsync(Call intent, CancellationToken cancellation)
        {
            Calls.Enqueue(intent.OrderId);
            return Task.FromResult<Func<IRows, Outcome>>(_ => Recording switch
            {
                Recording.Throws => throw new FormatException("The answer makes no sense."),
                Recording.Refuses => new Outcome { Refusal = Refusal.Conflict("The answer is refused.") },
                _ => new Outcome<TimesHandled>(TimesHandled.Next(null, intent.OrderId)),
            });
        }
    }
}
