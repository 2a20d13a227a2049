using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

/// <summary>Another transaction, such as an import or a person's, holds a lock for as long as the test wants.</summary>
public class LockTests(TestBed bed)
{
    private static readonly CancellationToken Never = CancellationToken.None;

    private readonly Guid _locked = Guid.NewGuid();
    private readonly Guid _free = Guid.NewGuid();

    [Fact]
    public async Task Only_the_decisions_that_need_a_locked_row_wait_and_each_is_made_once()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        await CountAsync(service, _locked);
        await using var holder = await HoldAsync(service, "SELECT FROM tallies FOR UPDATE");

        Task[] waiting = [CountAsync(service, _locked), CountAsync(service, _locked, _free)];
        await CountAsync(service, _free).WaitAsync(Eventually.Patience, Never);

        Assert.DoesNotContain(waiting, write => write.IsCompleted);
        Assert.Equal(1, await service.CountOfAsync(_free));

        await holder.CloseAsync();
        await Task.WhenAll(waiting).WaitAsync(Eventually.Patience, Never);
        Assert.Equal((3, 2), (await service.CountOfAsync(_locked), await service.CountOfAsync(_free)));
    }

    [Theory]
    [InlineData("INSERT INTO tallies (order_id, count, trail) VALUES ('{0}', 0, '{{}}')")]
    [InlineData("LOCK tallies")]
    public async Task A_lock_that_is_not_on_a_stored_row_holds_up_no_other_table(string takeLock)
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        await using var holder = await HoldAsync(service, string.Format(null, takeLock, _locked));

        var waiting = CountAsync(service, _locked);
        await service.Writer.WriteAsync(_ => new Outcome<ShoppingList>(new() { OrderId = _free }), Never)
            .WaitAsync(Eventually.Patience, Never);

        Assert.False(waiting.IsCompleted);
        await holder.CloseAsync();
        await waiting.WaitAsync(Eventually.Patience, Never);
        Assert.Equal(1, await service.CountOfAsync(_locked));
    }

    [Fact]
    public async Task More_events_for_a_locked_row_than_a_service_handles_at_once_hold_up_no_other_event()
    {
        const int Events = Listener.HandledAtOnce + 50;
        var broker = await (await bed.ServersAsync()).CreateVirtualHostAsync();
        await using var service = await TestObserver.StartAsync(
            bed, observer => observer.Observe<StockReleased, TimesHandled>(TimesHandled.Add), broker: broker);
        await CountAsync(service, _locked);
        await using var holder = await HoldAsync(service, "SELECT FROM tallies FOR UPDATE");

        await Task.WhenAll(Enumerable.Range(0, Events).Select(_ => service.PublishAsync(new StockReleased(_locked))));
        await service.PublishAsync(new StockReleased(_free));
        await service.HandlesAsync(_free);

        await holder.CloseAsync();
        await service.HandlesAsync(_locked, times: 1 + Events);
        Assert.Equal(1 + Events, await service.CountOfAsync(_locked));
    }

    [Fact]
    public async Task The_stall_names_the_row_and_the_process_that_has_locked_it()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { }, register: services =>
            services.AddSingleton(new StallSettings { After = TimeSpan.FromSeconds(1) }));
        var stalls = service.Services.GetRequiredService<Stalls>();
        await CountAsync(service, _locked);
        await using var holder = await HoldAsync(service, "SELECT FROM tallies FOR UPDATE");

        var waiting = CountAsync(service, _locked);
        var stall = await Eventually.GetAsync(() => Task.FromResult(LockStall()), stall => stall is not null);

        Assert.StartsWith(
            $"The PostgreSQL process {holder.ProcessID} has locked the row {_locked} of the table \"tallies\".",
            stall!.Discrepancy.Says[service.Name]);
        await holder.CloseAsync();
        await waiting;
        await Eventually.TrueAsync(() => Task.FromResult(LockStall() is null));

        Stall? LockStall() => stalls.Found.SingleOrDefault(found => found.Cause == "lock");
    }

    [Fact]
    public async Task A_request_for_a_locked_row_is_refused_with_that_reason_and_changes_nothing()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        await CountAsync(service, _locked);
        await using var holder = await HoldAsync(service, "SELECT FROM tallies FOR UPDATE");
        var waiting = CountAsync(service, _locked);
        var lockWaits = service.Services.GetRequiredService<LockWaits>();
        await Eventually.TrueAsync(() => Task.FromResult(lockWaits.HasLastingLock));

        var refused = await Assert.ThrowsAsync<RefusalException>(
            () => service.Writer.CommandAsync(rows => Count(rows, [_locked]), atMost: TimeSpan.FromSeconds(4)));

        Assert.Equal(Unavailable.Locked, refused.Refusal);
        await holder.CloseAsync();
        await waiting;
        Assert.Equal(2, await service.CountOfAsync(_locked));
    }

    private static Outcome Count(IRows rows, Guid[] ids) =>
        new() { Rows = [.. ids.Select(id => TimesHandled.Next(rows.Find<TimesHandled>(id), id))] };

    private static Task<Outcome> CountAsync(TestObserver service, params Guid[] ids) =>
        service.Writer.WriteAsync(rows => Count(rows, ids), Never);

    /// <summary>Closing the connection releases the lock.</summary>
    private static async Task<NpgsqlConnection> HoldAsync(TestObserver service, string takeLock)
    {
        var connection = new NpgsqlConnection($"{service.Database};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand($"BEGIN; {takeLock}", connection);
        await command.ExecuteNonQueryAsync();
        return connection;
    }
}
