using System.Diagnostics;

namespace Orderflow.Chaos;

internal static class BrokerTrouble
{
    private static readonly TimeSpan Promised = TimeSpan.FromMinutes(2);

    /// <summary>Billing and the Journal are paused first, so that the disk holds much that only the broker has. Their resume can be lost too.</summary>
    public static async Task LoseDiskAsync(Run run)
    {
        var (api, sinceReturn) = (run.World.Api, new Stopwatch());
        async Task PauseAsync(bool paused)
        {
            foreach (var observer in (string[])["billing", "journal"])
            {
                (await api.PatchAsync($"observers/{observer}", new { paused })).EnsureSuccess();
            }
        }

        await run.WhileTradingAsync(orders: 0, mischief: async () =>
        {
            await run.PauseAsync(2, 3);
            await PauseAsync(true);
            await run.PauseAsync(run.IsShort ? 4 : 30, run.IsShort ? 5 : 35);
            await run.World.Servers.LoseBrokerDiskAsync(run.Stack.Broker);
            sinceReturn.Start();
            await PauseAsync(false);
            await run.PauseAsync(3, 5);
        });

        var ids = run.Shop.Accepted.Select(order => order.Id).ToHashSet();
        await Settlement.WaitAsync(api, ids, Promised - sinceReturn.Elapsed);
        run.Remark = sinceReturn.Elapsed < Promised
            ? $"all settled {sinceReturn.Elapsed.TotalSeconds:0} s after it came back empty"
            : throw new TimeoutException("Orders were still open two minutes after the broker's return.");
    }

    /// <summary>An alarm ends only if the queues drain, so an observer must go on acknowledging while it cannot publish.</summary>
    public static async Task RaiseAlarmAsync(Run run)
    {
        var (broker, shipping, host) = (run.World.Servers.RabbitMq, run.Stack["Shipping"], run.Stack.Broker.Split('/')[^1]);
        async Task<int> WaitingAsync() => (await broker.RabbitmqctlAsync("list_queues", "--silent", "-p", host, "name", "messages"))
            .Split('\n').Select(line => line.Split('\t')).Where(row => row[0] == "shipping").Sum(row => int.Parse(row[1], provider: null));

        await shipping.StopAsync();
        await run.WhileTradingAsync(orders: 600, mischief: () => Task.CompletedTask);
        var waiting = await Eventually.GetAsync(WaitingAsync, count => count > 0);
        await broker.RabbitmqctlAsync("set_disk_free_limit", "1000000GB");
        try
        {
            await Eventually.GetAsync(() => broker.RabbitmqctlAsync("eval", "rabbit_alarm:get_alarms()."), alarms => alarms.Contains("disk", StringComparison.Ordinal));
            shipping.Launch();
            run.Restarted(shipping);
            await Eventually.GetAsync(WaitingAsync, count => count == 0, TimeSpan.FromSeconds(40), "the queue of Shipping to drain during the alarm");
        }
        finally
        {
            await broker.RabbitmqctlAsync("set_disk_free_limit", "50MB");
        }

        run.Remark = $"{waiting:N0} messages drained during a disk alarm";
    }
}
