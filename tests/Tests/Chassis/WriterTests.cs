using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Orderflow.Chassis;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Chassis;

public class WriterTests(TestBed bed)
{
    [Fact]
    public async Task Work_that_waits_together_commits_together()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });
        var batches = new ConcurrentDictionary<IRows, bool>();

        await BehindABusyWriterAsync(service, () => Enumerable.Range(0, 100).Select(_ => Guid.NewGuid()).Select(id => WriteAsync(service, rows =>
        {
            batches[rows] = true;
            return Count(rows, id);
        })));

        Assert.Single(batches);
        Assert.Equal(100, await service.ReadAsync(db => db.Tallies.CountAsync()));
    }

    [Fact]
    public async Task A_row_that_the_database_refuses_fails_alone()
    {
        await using var service = await TestObserver.StartAsync(bed, _ => { });

        var writes = await BehindABusyWriterAsync(service, () => Enumerable.Range(0, 40).Select(number =>
            WriteAsync(service, _ => new Outcome<TimesHandled>(new() { OrderId = Guid.NewGuid(), Note = number == 17 ? "\0" : "fine" }))));

        Assert.Equal([17], writes.Index().Where(write => write.Item.IsFaulted).Select(write => write.Index));
        Assert.Equal(39, await service.ReadAsync(db => db.Tallies.CountAsync()));
    }

    [Fact]
    public async Task Two_replicas_that_change_the_same_rows_lose_no_update()
    {
        await using var first = await TestObserver.StartAsync(bed, _ => { });
        await using var second = await TestObserver.StartAsync(bed, _ => { }, replicaOf: first);
        var ids = Enumerable.Range(0, 10).Select(_ => Guid.NewGuid()).ToList();

        await Task.WhenAll(Enumerable.Range(0, 20).Select(async worker =>
        {
            foreach (var id in worker % 2 == 0 ? ids : ids.AsEnumerable().Reverse())
            {
                await WriteAsync(worker % 2 == 0 ? first : second, rows => Count(rows, id));
            }
        }));

        Assert.Equal(Enumerable.Repeat(20, 10), await first.ReadAsync(db => db.Tallies.Select(tally => tally.Count).ToListAsync()));
    }

    [Fact]
    public async Task A_hook_that_throws_after_the_commit_makes_nothing_run_twice_and_stops_no_other_hook()
    {
        var seenByNextHook = 0;
        await using var service = await TestObserver.StartAsync(bed, observer => observer
            .AfterCommit(committed => _ = committed.Rows is [TimesHandled] ? throw new InvalidOperationException("Not today.") : 0)
            .AfterCommit(committed => Interlocked.Add(ref seenByNextHook, committed.Rows.OfType<TimesHandled>().Count())));
        var id = Guid.NewGuid();

        await BehindABusyWriterAsync(service, () => Enumerable.Range(0, 10).Select(_ => WriteAsync(service, rows => Count(rows, id))));
        await WriteAsync(service, _ => Outcome.Nothing);

        Assert.Equal((10, 10), (await service.CountOfAsync(id), seenByNextHook));
    }

    private static Outcome<TimesHandled> Count(IRows rows, Guid id) => new(TimesHandled.Next(rows.Find<TimesHandled>(id), id));

    private static Task<Outcome> WriteAsync(TestObserver service, Func<IRows, Outcome> decide) => service.Writer.WriteAsync(decide, CancellationToken.None);

    /// <summary>Holds the writer inside one decision until all the writes are waiting.</summary>
    private static async Task<Task[]> BehindABusyWriterAsync(TestObserver service, Func<IEnumerable<Task>> write)
    {
        var entered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var release = new ManualResetEventSlim();
        _ = WriteAsync(service, _ =>
        {
            entered.TrySetResult();
            release.Wait();
            return Outcome.Nothing;
        });
        await entered.Task;
        Task[] writes = [.. write()];
        release.Set();
        await Task.WhenAll(writes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return writes;
    }
}
