using System.Globalization;
using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;
using Orderflow.Tests.Observing;
using StandardWebhooks;

namespace Orderflow.Tests.Webhooks;

public class WebhookTests(TestBed bed) : SharedStackTest(bed)
{
    private static readonly string[] OrderEvents = ["order.*"];

    [Fact]
    public async Task The_Node_receiver_gets_only_the_orders_over_1000_verified_and_in_order_while_others_fail()
    {
        await NodeReceiver.InstallAsync();
        await using var failing = await Receiver.StartAsync(Receiver.Status(500, "broken\0" + new string('x', 5000)));
        await using var hanging = await Receiver.StartAsync(Receiver.Hang);
        var (sku, port) = (await NewSkuAsync(60), Ports.Free());
        decimal[] prices = [999.99m, 1000m, 1000.01m, 25_000m];
        async Task<Guid[]> PlaceLargeAndSmallAsync() =>
            [.. (await AuditAsync(await AtOnceAsync(20, n => PlaceAsync(OrderOf(new Line(sku, 1, prices[n % 4]))))))
                .Where(file => file.Order.Total > 1000).Select(file => file.Order.Id)];
        Task<SeenSubscription> SubscribeAsync(string url) =>
            Subscriptions.CreateAsync(
                Api, new { url, types = OrderEvents, filter = "double(data.total) > 1000.0", from = "beginning" });

        var before = await PlaceLargeAndSmallAsync();
        var failed = await SubscribeAsync(failing.Url);
        var hung = await SubscribeAsync(hanging.Url);
        var good = await SubscribeAsync($"http://127.0.0.1:{port}");
        using var node = new NodeReceiver(port, good.Secret!);
        Guid[] large = [.. before, .. await PlaceLargeAndSmallAsync()];

        // Other tests place orders too, so the history says which events are owed.
        var history = await Eventually.GetAsync(
            () => Api.ListAsync<SeenEvent>("events?type=order.*"),
            all => all.Count(seen => large.Contains(seen.Subject)) == 60);
        var owed = history
            .Where(seen => decimal.Parse((string)seen.Data["total"]!, CultureInfo.InvariantCulture) > 1000)
            .ToList();
        var lastCursor = Subscriptions.CursorOf(history[^1]);
        var got = await Eventually.GetAsync(
            () => Task.FromResult(node.Events.Where(seen => Subscriptions.CursorOf(seen) <= lastCursor).ToList()),
            all => all.Count >= owed.Count);
        Assert.Equal(
            owed.OrderBy(seen => seen.Subject).Select(seen => seen.Id),
            got.OrderBy(seen => seen.Subject).Select(seen => seen.Id));

        await failing.HasAsync(large.Length);
        await hanging.HasAsync(large.Length);
        Assert.All(
            [.. failing.Requests, .. hanging.Requests], request => Assert.Equal("order.placed", request.Event.Type));
        var attempts = await Eventually.GetAsync(
            () => Subscriptions.AttemptsAsync(Api, failed), all => all.Any(attempt => attempt.Attempt == 2));
        Assert.All(attempts, attempt => Assert.Equal(
            ("retrying", 500, "HTTP 500 broken " + new string('x', 505)),
            (attempt.Outcome, attempt.StatusCode, attempt.Error)));
        Assert.Equal(0, (await Subscriptions.ReadAsync(Api, hung)).Delivered);
        await Subscriptions.DeleteAsync(Api, failed, hung, good);
    }

    [Fact]
    public async Task A_receiver_gets_its_Retry_After_is_not_followed_elsewhere_and_loses_nothing_by_a_410()
    {
        var order = (await ShipsAsync(await PlaceAsync(OrderOf(await NewSkuAsync(1))))).Order;
        await using var receiver = await Receiver.StartAsync(Receiver.Hang);
        receiver.Answer = http => (receiver.Requests.Length switch
        {
            1 => Receiver.Status(429, header: "Retry-After", value: "3"),
            2 => Receiver.Status(204),
            3 => Receiver.Status(307, header: "Location", value: "/elsewhere"),
            4 => Receiver.Status(410),
            _ => Receiver.Status(204),
        })(http);
        var subscription = await Subscriptions.CreateAsync(Api, new
        {
            url = receiver.Url + "/hidden-token",
            types = OrderEvents,
            filter = $"subject == '{order.Id}'",
            from = "beginning",
        });

        var disabled = await Eventually.GetAsync(
            () => Subscriptions.ReadAsync(Api, subscription), seen => seen is { Status: "disabled" });
        Assert.Equal(("HTTP 410", 4), (disabled.LastError, receiver.Requests.Length));
        (await Api.PatchAsync($"subscriptions/{subscription.Id}", new { paused = false })).EnsureSuccess();

        var attempts = await Eventually.GetAsync(
            () => Subscriptions.AttemptsAsync(Api, subscription), all => all.Count == 6);
        var requests = receiver.Requests;
        Assert.Equal(
            ["retrying", "delivered", "retrying", "disabled", "delivered", "delivered"],
            attempts.Reverse().Select(attempt => attempt.Outcome));
        Assert.Equal(
            ["placed", "placed", "confirmed", "confirmed", "confirmed", "shipped"],
            requests.Select(request => request.Event.Type["order.".Length..]));
        Assert.True(requests[1].At - requests[0].At >= TimeSpan.FromSeconds(3));
        Assert.All(requests, request => Assert.Equal(
            ("/hidden-token", request.Event.Id.ToString()),
            (request.Path, request.Headers["webhook-id"].ToString())));
        Assert.All(
            [Stack["Journal", 0], Stack["Journal", 1]],
            journal => Assert.DoesNotContain("hidden-token", File.ReadAllText(journal.LogFile)));
        await Subscriptions.DeleteAsync(Api, subscription);
    }

    [Fact]
    public async Task A_thin_event_links_to_the_full_one_and_a_replay_after_rotation_is_signed_with_both_secrets()
    {
        await using var receiver = await Receiver.StartAsync(Receiver.Status(200));
        var filter = $"data.customer.email == '{Email}' && type == 'order.placed'";
        var subscription = await Subscriptions.CreateAsync(Api, new { url = receiver.Url, filter, payload = "thin" });
        await PlaceAsync(OrderOf(await NewSkuAsync(1)));

        var first = (await receiver.HasAsync(1))[0];
        Assert.DoesNotContain(Email, first.Body);
        var link = (string)first.Event.Data["link"]!;
        var linked = (await Api.GetAsync(link[1..])).Json()["items"]![0]!;
        Assert.Equal(Email, (string?)linked["data"]!["customer"]!["email"]);

        await Eventually.GetAsync(() => Subscriptions.ReadAsync(Api, subscription), seen => seen.Delivered == 1);
        var key = Unique("key");
        var rotations = await AtOnceAsync(2, async _ =>
            (await Api.PostAsync($"subscriptions/{subscription.Id}/rotate-secret", null, key))
                .Read<SeenSubscription>());
        var secret = Assert.Single(rotations.Select(rotation => rotation.Secret!).Distinct());
        (await Api.PostAsync($"subscriptions/{subscription.Id}/replay")).EnsureSuccess();

        var again = (await receiver.HasAsync(2))[1];
        Assert.Equal(first.Body, again.Body);

        // The C# library verifies only a header's first signature, so the old secret's is checked by itself.
        new StandardWebhook(secret).Verify(again.Body, again.Headers);
        again.Headers["webhook-signature"] = again.Headers["webhook-signature"].ToString().Split(' ')[1];
        new StandardWebhook(subscription.Secret!).Verify(again.Body, again.Headers);
        Assert.ThrowsAny<Exception>(() => new StandardWebhook(secret).Verify(first.Body, first.Headers));
        await Subscriptions.DeleteAsync(Api, subscription);
    }

    [Fact]
    public async Task Subscribing_many_times_makes_one_subscription_and_shows_its_secret_to_one_request()
    {
        await using var receiver = await Receiver.StartAsync(Receiver.Status(204));
        var (request, key) = (new { url = receiver.Url, filter = "type == 'none'" }, Unique("key"));

        var keyed = await AtOnceAsync(8, _ => Api.PostAsync("subscriptions", request, key));
        var twin = await Api.PostAsync("subscriptions", request);

        var made = Assert.Single(keyed
            .Select(reply => (reply.Status, reply.Read<SeenSubscription>().Id, reply.Read<SeenSubscription>().Secret))
            .Distinct());
        Assert.StartsWith("whsec_", made.Secret);
        Assert.Equal(
            (HttpStatusCode.Created, HttpStatusCode.OK, made.Id),
            (made.Status, twin.Status, twin.Read<SeenSubscription>().Id));
        Assert.DoesNotContain("whsec_", twin.Body + (await Api.GetAsync("subscriptions")).EnsureSuccess().Body);
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await Api.PostAsync("subscriptions", request with { filter = "false" }, key)).Status);

        var bad = await Api.PostAsync(
            "subscriptions",
            new { url = "nowhere", types = (string[])["Order"], filter = "1 +", payload = "fat", from = "-1" });
        Assert.Equal(
            ["filter", "from", "payload", "types[0]", "url"],
            bad.Json()["errors"]!.AsObject().Select(error => error.Key).Order(StringComparer.Ordinal));
        await Subscriptions.DeleteAsync(Api, twin.Read<SeenSubscription>());
        Assert.Equal(HttpStatusCode.NotFound, (await Api.GetAsync($"subscriptions/{made.Id}/deliveries")).Status);
    }
}

internal static class Subscriptions
{
    public static async Task<SeenSubscription> CreateAsync(OrderflowClient api, object request) =>
        (await api.PostAsync("subscriptions", request)).Read<SeenSubscription>();

    public static async Task<SeenSubscription> ReadAsync(OrderflowClient api, SeenSubscription one) =>
        (await api.GetAsync($"subscriptions/{one.Id}")).Read<SeenSubscription>();

    public static Task<IReadOnlyList<SeenAttempt>> AttemptsAsync(OrderflowClient api, SeenSubscription one) =>
        api.ListAsync<SeenAttempt>($"subscriptions/{one.Id}/deliveries", pageSize: 5);

    public static Task DeleteAsync(OrderflowClient api, params SeenSubscription[] all) =>
        Task.WhenAll(all.Select(async one => (await api.DeleteAsync($"subscriptions/{one.Id}")).EnsureSuccess()));

    public static long CursorOf(SeenEvent seen) => long.Parse(seen.Cursor!, CultureInfo.InvariantCulture);
}
