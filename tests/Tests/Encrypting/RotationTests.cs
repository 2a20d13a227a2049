using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Observing;
using static Orderflow.Tests.Encrypting.SealingTests;

namespace Orderflow.Tests.Encrypting;

[EventType("test.paid")]
public sealed record Paid(Guid OrderId, string PaymentMethod) : IEvent;

public sealed record Present(Guid OrderId, string Token) : Intent(OrderId);

/// <summary>The tokens that calls were made with.</summary>
public sealed class Presenter : IPerformer<Present>
{
    public static ConcurrentDictionary<Guid, string> Seen { get; } = [];

    public Task<Func<IRows, Outcome>> PerformAsync(Present intent, CancellationToken cancellation)
    {
        Seen[intent.OrderId] = intent.Token;
        return Task.FromResult<Func<IRows, Outcome>>(_ => Outcome.Nothing);
    }
}

/// <summary>One service with a virtual host of its own. It keeps each token that it hears in a <see cref="Safe"/>, and makes a call with it.</summary>
public sealed class RotationTests(TestBed bed) : IAsyncDisposable
{
    private const string Token = "pm_marked_token";

    private readonly List<TestObserver> _started = [];
    private string? _broker;

    [Fact]
    public async Task Clear_values_are_sealed_once_a_key_is_set_and_a_start_without_that_key_is_refused_and_harms_nothing()
    {
        var clear = await StartAsync("", calls: false);
        var orders = await Task.WhenAll(Enumerable.Range(0, 450).Select(_ => PayAsync(clear)));
        await UntilAsync(clear, "safes", orders.Length);
        await clear.ReadAsync(db => db.Database.ExecuteSqlRawAsync(
            "INSERT INTO outbox_set_aside SELECT id, 'from.a.later.version', id, now(), null, body FROM outbox_published LIMIT 1"));
        Assert.Equal([Token], await DumpAsync());
        await clear.DisposeAsync();

        var keyed = await StartAsync(Old, calls: false);
        await UntilFreeAsync(keyed);
        await keyed.DisposeAsync();
        Assert.Empty(await DumpAsync());

        Assert.StartsWith("Secrets__Keys is not set: ", (await Assert.ThrowsAsync<SettingException>(() => StartAsync(""))).Message);
        Assert.StartsWith("Secrets__Keys lacks a key: ", (await Assert.ThrowsAsync<SettingException>(() => StartAsync(New))).Message);
        await AssertWholeAsync(await StartAsync(Old), orders);

        await _started[^1].DisposeAsync();
        await UntilFreeAsync(await StartAsync($"none,{Old}"));
        await AssertWholeAsync(await StartAsync(""), orders);
    }

    [Fact]
    public async Task A_key_is_rotated_replica_by_replica_while_work_goes_on()
    {
        var (serving, orders) = (await StartAsync(Old), new List<Guid>());
        using var turn = new SemaphoreSlim(1);
        using var enough = new CancellationTokenSource(Eventually.Patience);
        var traffic = Task.Run(
            async () =>
            {
                for (; !enough.IsCancellationRequested; await Task.Delay(25))
                {
                    await turn.WaitAsync();
                    orders.Add(await PayAsync(serving));
                    turn.Release();
                }
            },
            TestContext.Current.CancellationToken);

        async Task ReplaceAsync(string keys, string? saysMeanwhile = null)
        {
            var (leaving, next) = (serving, await StartAsync(keys));
            Assert.Equal(saysMeanwhile is null ? [] : [saysMeanwhile], (await ListedAsync(next)).Select(says => says[..says.IndexOf(" (", StringComparison.Ordinal)]));
            await turn.WaitAsync();
            serving = next;
            turn.Release();
            await leaving.DisposeAsync();
        }

        await UntilFreeAsync(serving);
        await ReplaceAsync($"{Old},{New}");
        await ReplaceAsync($"{New},{Old}", "Another replica writes with key 2");
        await UntilFreeAsync(serving);
        await ReplaceAsync(New);
        await enough.CancelAsync();
        await traffic;

        await AssertWholeAsync(serving, [.. orders]);
        Assert.Empty(await DumpAsync());
    }

    [Fact]
    public async Task A_replica_that_lacks_a_key_waits_and_leaves_the_work_to_one_that_has_it()
    {
        var lacking = await StartAsync(Old);
        var hasty = await StartAsync($"{New},{Old}", calls: false);
        var (order, own) = (Guid.NewGuid(), Guid.NewGuid());
        await hasty.Writer.CommandAsync(_ => Keep(null, new(order, Token)));
        await hasty.DisposeAsync();

        // Its own call falls due after the other's, which it has therefore passed over.
        await lacking.Writer.CommandAsync(_ => Keep(null, new(own, Token)));
        await UntilAsync(lacking, "intents", 1);
        await UntilAsync(lacking, $"intents WHERE order_id = '{order}' AND attempts = 0", 1);
        await lacking.AnnounceAsync(new Paid(order, Token));
        var outage = await Eventually.GetAsync(() => Task.FromResult(lacking.Services.GetRequiredService<Committer>().Outage), outage => outage is not null);
        Assert.Contains("Secrets__Keys lacks", outage!.Reason);
        Assert.Contains("which this replica lacks", Assert.Single(await ListedAsync(lacking)));

        // It is turned back: the values return to the old key, and the replica that waited goes on.
        await StartAsync($"{Old},{New}");
        await UntilAsync(lacking, "safes WHERE repeats > 0", 1);
        await UntilFreeAsync(lacking);
        await AssertWholeAsync(lacking, [order, own]);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var replica in _started)
        {
            await replica.DisposeAsync();
        }
    }

    private static Outcome<Safe> Keep(Safe? safe, Paid paid) => safe is not null
        ? new(safe with { Repeats = safe.Repeats + 1 })
        : new Outcome<Safe>(Safe.Of(paid.OrderId, paid.PaymentMethod)).Intending(new Present(paid.OrderId, paid.PaymentMethod));

    private static async Task<Guid> PayAsync(TestObserver replica)
    {
        var paid = new Paid(Guid.NewGuid(), Token);
        await replica.AnnounceAsync(paid);
        return paid.OrderId;
    }

    private static async Task AssertWholeAsync(TestObserver replica, Guid[] orders)
    {
        await UntilAsync(replica, "safes", orders.Length);
        await UntilAsync(replica, "intents", 0);
        await using var chassis = replica.Services.GetRequiredService<Database>().OpenChassis();

        Assert.All(orders, order => Assert.Equal(Token, Presenter.Seen[order]));
        Assert.All(await replica.ReadAsync(db => db.Set<Safe>().ToListAsync()), safe => Assert.Equivalent(Safe.Of(safe.OrderId, Token) with { Repeats = safe.Repeats }, safe));
        Assert.All(await chassis.Published.ToListAsync(), kept => Assert.Contains(Token, Envelope.Parse(kept.Body).Data));
    }

    private static async Task<IEnumerable<string>> ListedAsync(TestObserver replica)
    {
        using var api = new Cli.Api.OrderflowClient(replica.Url);
        return (await api.ListAsync<Cli.Api.Discrepancy>("discrepancies?kind=key_in_use")).Select(listed => listed.Says[replica.Name]);
    }

    private static Task<IEnumerable<string>> UntilFreeAsync(TestObserver replica) => Eventually.GetAsync(() => ListedAsync(replica), listed => !listed.Any());

    private static Task<long> UntilAsync(TestObserver replica, string rows, long count)
    {
        var sql = $"SELECT count(*) AS \"Value\" FROM {rows}";
        return Eventually.GetAsync(() => replica.ReadAsync(db => db.Database.SqlQueryRaw<long>(sql).SingleAsync()), seen => seen == count, condition: $"{count} in {rows}");
    }

    private async Task<string[]> DumpAsync() => await Dump.FindAsync(await bed.ServersAsync(), [_started[0].Database], Token);

    private async Task<TestObserver> StartAsync(string keys, bool calls = true)
    {
        _broker ??= await (await bed.ServersAsync()).CreateVirtualHostAsync();
        _started.Add(await TestObserver.StartAsync(
            bed, service => (calls ? service.Perform<Present, Presenter>() : service).Observe<Paid, Safe>(Keep), _started.FirstOrDefault(), _broker, keys: keys));
        return _started[^1];
    }
}
