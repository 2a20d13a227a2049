using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Tests.Observing;
using static Orderflow.Tests.Encrypting.ColumnCipherTests;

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

/// <summary>
/// Each test runs replicas of one service, on a virtual host of its own. The service stores each token that it receives
/// in a <see cref="Safe"/>, and makes an outside call with it.
/// </summary>
public sealed class RotationTests(TestBed bed) : IAsyncDisposable
{
    private const string Token = "pm_marked_token";

    private readonly List<TestObserver> _started = [];
    private string? _broker;

    [Fact]
    public async Task Clear_values_are_encrypted_once_a_key_is_set_and_a_start_without_it_is_refused_harmlessly()
    {
        var clear = await StartAsync("", calls: false);
        var orders = await Task.WhenAll(Enumerable.Range(0, 450).Select(_ => PayAsync(clear)));
        await UntilAsync(clear, "safes", orders.Length);
        await clear.ReadAsync(db => db.Database.ExecuteSqlRawAsync(
            """
            INSERT INTO outbox_set_aside
            SELECT id, 'from.a.later.version', id, now(), null, body FROM outbox_published LIMIT 1
            """));
        Assert.Equal([Token], await DumpAsync());
        await clear.DisposeAsync();

        var keyed = await StartAsync(Old, calls: false);
        await UntilReencryptedAsync(keyed);
        await keyed.DisposeAsync();
        Assert.Empty(await DumpAsync());

        var withNoKey = await Assert.ThrowsAsync<SettingException>(() => StartAsync(""));
        var withWrongKey = await Assert.ThrowsAsync<SettingException>(() => StartAsync(New));
        Assert.StartsWith("Secrets__Keys is not set: ", withNoKey.Message);
        Assert.StartsWith("Secrets__Keys lacks a key: ", withWrongKey.Message);
        await AssertNothingLostAsync(await StartAsync(Old), orders);

        await _started[^1].DisposeAsync();
        await UntilReencryptedAsync(await StartAsync($"none,{Old}"));
        await AssertNothingLostAsync(await StartAsync(""), orders);
    }

    [Fact]
    public async Task A_key_is_rotated_replica_by_replica_while_work_goes_on()
    {
        var serving = await StartAsync(Old);
        List<Guid> orders = [];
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
            var leaving = serving;
            var next = await StartAsync(keys);
            var listed = await ListedAsync(next);
            var beforeKeyIds = listed.Select(says => says[..says.IndexOf(" (", StringComparison.Ordinal)]);
            Assert.Equal(saysMeanwhile is null ? [] : [saysMeanwhile], beforeKeyIds);
            await turn.WaitAsync();
            serving = next;
            turn.Release();
            await leaving.DisposeAsync();
        }

        await UntilReencryptedAsync(serving);
        await ReplaceAsync($"{Old},{New}");
        await ReplaceAsync($"{New},{Old}", "Another replica writes with key 2");
        await UntilReencryptedAsync(serving);
        await ReplaceAsync(New);
        await enough.CancelAsync();
        await traffic;

        await AssertNothingLostAsync(serving, [.. orders]);
        Assert.Empty(await DumpAsync());
    }

    [Fact]
    public async Task A_replica_that_lacks_a_key_waits_and_leaves_the_work_to_one_that_has_it()
    {
        var lacking = await StartAsync(Old);
        var hasty = await StartAsync($"{New},{Old}", calls: false);
        var order = Guid.NewGuid();
        var own = Guid.NewGuid();
        await hasty.Writer.CommandAsync(_ => Keep(null, new(order, Token)));
        await hasty.DisposeAsync();

        // This replica's own call falls due later. Once that call is made, the replica has skipped the other's call.
        await lacking.Writer.CommandAsync(_ => Keep(null, new(own, Token)));
        await UntilAsync(lacking, "intents", 1);
        await UntilAsync(lacking, $"intents WHERE order_id = '{order}' AND attempts = 0", 1);
        await lacking.PublishAsync(new Paid(order, Token));
        var committer = lacking.Services.GetRequiredService<Committer>();
        var outage = await Eventually.GetAsync(
            () => Task.FromResult(committer.Outage), outage => outage is not null);
        Assert.Contains("Secrets__Keys lacks", outage!.Reason);
        Assert.Contains("which this replica lacks", Assert.Single(await ListedAsync(lacking)));

        // The rotation is undone: the values return to the old key, and the waiting replica continues.
        await StartAsync($"{Old},{New}");
        await UntilAsync(lacking, "safes WHERE repeats > 0", 1);
        await UntilReencryptedAsync(lacking);
        await AssertNothingLostAsync(lacking, [order, own]);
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
        : new Outcome<Safe>(Safe.Of(paid.OrderId, paid.PaymentMethod))
            .Intending(new Present(paid.OrderId, paid.PaymentMethod));

    private static async Task<Guid> PayAsync(TestObserver replica)
    {
        var paid = new Paid(Guid.NewGuid(), Token);
        await replica.PublishAsync(paid);
        return paid.OrderId;
    }

    private static async Task AssertNothingLostAsync(TestObserver replica, Guid[] orders)
    {
        await UntilAsync(replica, "safes", orders.Length);
        await UntilAsync(replica, "intents", 0);
        await using var chassis = replica.Services.GetRequiredService<Database>().OpenChassis();

        Assert.All(orders, order => Assert.Equal(Token, Presenter.Seen[order]));
        Assert.All(
            await replica.ReadAsync(db => db.Set<Safe>().ToListAsync()),
            safe => Assert.Equivalent(Safe.Of(safe.OrderId, Token) with { Repeats = safe.Repeats }, safe));
        Assert.All(
            await chassis.Published.ToListAsync(), kept => Assert.Contains(Token, Envelope.Parse(kept.Body).Data));
    }

    private static async Task<IEnumerable<string>> ListedAsync(TestObserver replica)
    {
        using var api = new Cli.Api.OrderflowClient(replica.Url);
        var listed = await api.ListAsync<Cli.Api.Discrepancy>("discrepancies?kind=key_in_use");
        return listed.Select(discrepancy => discrepancy.Says[replica.Name]);
    }

    private static Task<IEnumerable<string>> UntilReencryptedAsync(TestObserver replica) =>
        Eventually.GetAsync(() => ListedAsync(replica), listed => !listed.Any());

    private static Task<long> UntilAsync(TestObserver replica, string rows, long count)
    {
        var sql = $"SELECT count(*) AS \"Value\" FROM {rows}";
        return Eventually.GetAsync(
            () => replica.ReadAsync(db => db.Database.SqlQueryRaw<long>(sql).SingleAsync()),
            seen => seen == count,
            condition: $"{count} in {rows}");
    }

    private async Task<string[]> DumpAsync() =>
        await Dump.FindAsync(await bed.ServersAsync(), [_started[0].Database], Token);

    private async Task<TestObserver> StartAsync(string keys, bool calls = true)
    {
        _broker ??= await (await bed.ServersAsync()).CreateVirtualHostAsync();
        _started.Add(await TestObserver.StartAsync(
            bed,
            service => (calls ? service.Perform<Present, Presenter>() : service).Observe<Paid, Safe>(Keep),
            _started.FirstOrDefault(),
            _broker,
            keys: keys));
        return _started[^1];
    }
}
