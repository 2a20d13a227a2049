using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

[EventType("test.essay")]
public sealed record Essay(Guid OrderId, string Text) : IEvent;

/// <summary>Each test has a virtual host of its own. Deleting it loses all that a lost disk would.</summary>
public sealed class HealingTests(TestBed bed)
{
    [Fact]
    public async Task An_observer_that_is_down_when_the_broker_loses_its_data_gets_its_events_when_it_returns()
    {
        var servers = await bed.ServersAsync();
        var broker = await servers.CreateVirtualHostAsync();
        await using var source = await TestObserver.StartAsync(bed, _ => { }, null, broker);
        await using var observer = await TestObserver.StartAsync(bed, Listen, null, broker);
        await UntilAsync(source, "observer_state WHERE has_marked_broker", 1);
        await UntilAsync(observer, "observer_state WHERE has_marked_broker", 1);
        await observer.DisposeAsync();
        var knocks = Enumerable.Range(0, 300).Select(_ => new Knock(Guid.NewGuid())).ToList();
        await Task.WhenAll(knocks.Select(source.PublishAsync));
        await UntilAsync(source, "outbox_published", knocks.Count);

        await servers.EmptyVirtualHostAsync(broker);
        await UntilAsync(source, "outbox_republishing WHERE before = 0", 1);
        await using var returned = await TestObserver.StartAsync(bed, Listen, observer, broker);

        await UntilAsync(returned, "tallies", knocks.Count);
    }

    [Fact]
    public async Task A_published_event_is_kept_for_the_stated_time_and_longer_after_a_loss()
    {
        await using var source = await TestObserver.StartAsync(bed, _ => { }, null, await (await bed.ServersAsync()).CreateVirtualHostAsync());
        var republisher = source.Services.GetRequiredService<Republisher>();
        async Task<long> KeptAfterAsync(string sql)
        {
            await source.ReadAsync(db => db.Database.ExecuteSqlRawAsync(sql));
            await republisher.PruneAsync(TestContext.Current.CancellationToken);
            return await CountAsync(source, "outbox_published");
        }

        await Task.WhenAll(source.PublishAsync(new Knock(Guid.NewGuid())), source.PublishAsync(new Knock(Guid.NewGuid())));
        await UntilAsync(source, "outbox_published", 2);

        Assert.Equal(1, await KeptAfterAsync("UPDATE outbox_published SET published_at = now() - interval '1 hour' * (27 - 2 * number)"));
        Assert.Equal(1, await KeptAfterAsync("INSERT INTO outbox_republishing VALUES ('self', now() - interval '1 hour', 0); UPDATE outbox_published SET published_at = '2020-01-01'"));
        Assert.Equal(0, await KeptAfterAsync("UPDATE outbox_republishing SET asked_at = now() - interval '25 hours'"));
    }

    [Fact]
    public async Task What_the_broker_could_never_take_is_refused_or_set_aside_and_holds_up_nothing()
    {
        var broker = await (await bed.ServersAsync()).CreateVirtualHostAsync();
        await using var service = await TestObserver.StartAsync(bed, Listen, null, broker);
        var id = Guid.NewGuid();

        var refused = await Assert.ThrowsAsync<RefusalException>(() => service.PublishAsync(new Essay(id, new string('x', 12_000_000))));
        await service.ReadAsync(db => db.Database.ExecuteSqlRawAsync("""
            INSERT INTO outbox (id, type, order_id, created_at, body) VALUES
                (gen_random_uuid(), 'from.a.later.version', gen_random_uuid(), now(), ''),
                (gen_random_uuid(), 'test.essay', gen_random_uuid(), now(), repeat('x', 17000000)::bytea)
            """));
        await service.PublishAsync(new Knock(id));

        await service.HandlesAsync(id);
        await UntilAsync(service, "outbox", 0);
        Assert.Equal(413, refused.Refusal.Status);
        Assert.Equal(2, await service.Services.GetServices<PolledGauge>().Single(reading =>
            reading.Gauge.Name == "orderflow.outbox.set_aside").ReadAsync(service.Services));

        // As if the next version knew the type.
        await service.ReadAsync(db => db.Database.ExecuteSqlRawAsync("UPDATE outbox_set_aside SET type = 'test.essay' WHERE body = ''"));
        await using var next = await TestObserver.StartAsync(bed, Listen, service, broker);
        await UntilAsync(next, "outbox_published", 2);
        await UntilAsync(next, "outbox_set_aside", 1);
    }

    [Fact]
    public async Task A_service_runs_on_a_server_that_hides_its_log()
    {
        var servers = await bed.ServersAsync();
        var (broker, database) = (await servers.CreateVirtualHostAsync(), await servers.CreateDatabaseAsync());
        var revoke = servers.Postgres.PostgresTool("psql", "-d", new Npgsql.NpgsqlConnectionStringBuilder(database).Database!, "-c", "REVOKE ALL ON FUNCTION pg_current_wal_lsn FROM PUBLIC");
        Assert.True((await revoke.ExecuteAsync(TestContext.Current.CancellationToken)).IsSuccess);
        var id = Guid.NewGuid();

        await using var service = await TestObserver.StartAsync(bed, Listen, null, broker, database);
        await service.PublishAsync(new Knock(id));

        await service.HandlesAsync(id);
        await UntilAsync(service, "chassis_provenance WHERE place ~ '^[0-9]+/[0-9]+$'", 1);
    }

    private static void Listen(ServiceBuilder service) => service.Observe<Knock, TimesHandled>(TimesHandled.Add);

    private static Task<long> CountAsync(TestObserver service, string rows)
    {
        var sql = $"SELECT count(*) AS \"Value\" FROM {rows}";
        return service.ReadAsync(db => db.Database.SqlQueryRaw<long>(sql).SingleAsync());
    }

    private static Task<long> UntilAsync(TestObserver service, string rows, long count) =>
        Eventually.GetAsync(() => CountAsync(service, rows), seen => seen == count, condition: $"{count} in {rows}");
}
