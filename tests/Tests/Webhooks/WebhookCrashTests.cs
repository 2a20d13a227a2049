using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.Observing;

namespace Orderflow.Tests.Webhooks;

public class WebhookCrashTests(TestBed bed)
{
    [Fact]
    public async Task A_second_replica_takes_over_from_one_killed_in_mid_request_with_a_bounded_queue_and_in_order()
    {
        const int Orders = 250;
        await using var stack = await Stack.StartAsync(await bed.ServersAsync(), new("webhook-crash")
        {
            Settings = { ["Inventory__DemoCatalog"] = "true", ["Webhooks__AllowedPrivateHosts"] = "127.0.0.1" },
            Replicas = { ["Journal"] = 2 },
        });
        await using var receiver = await Receiver.StartAsync(Receiver.Hang);
        using var first = new OrderflowClient(new Uri(stack["Journal", 0].Url));
        using var second = new OrderflowClient(new Uri(stack["Journal", 1].Url));
        await stack["Journal", 1].StopAsync();
        var subscription = await Subscriptions.CreateAsync(first, new { url = receiver.Url });
        await Parallel.ForAsync(0, Orders,
            async (_, _) => await stack.Api.PlaceAsync(NewOrder.Example(new Line("POSTAGE", 1, 5m))));

        // One more for the subscribing itself.
        var stuck = await Eventually.GetAsync(
            () => Subscriptions.ReadAsync(first, subscription),
            seen => seen is { Lag: (Orders * 11) + 1, Queued: > 1_800 });
        Assert.InRange(stuck.Queued, 0, Journal.DeliveryBacklog.MaxQueued);
        await stack["Journal", 1].StartAsync();
        await stack["Journal", 0].KillAsync();
        var unanswered = receiver.Requests.Length;
        receiver.Answer = Receiver.Status(204);

        await Eventually.GetAsync(() => Subscriptions.ReadAsync(second, subscription), seen => seen.Lag == 0);
        var history = await second.ListAsync<SeenEvent>("events");
        Assert.Equal(
            history.OrderBy(seen => seen.Subject).Select(seen => seen.Id),
            receiver.Requests[unanswered..]
                .OrderBy(request => request.Event.Subject)
                .Select(request => request.Event.Id).Distinct());
    }
}
