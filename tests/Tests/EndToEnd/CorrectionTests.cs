using System.Net;
using System.Net.Http.Json;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

public sealed class CorrectionTests(Workshop workshop) : WorkshopTest(workshop)
{
    private static readonly Destination Moved = new("Example Buyer", "2 New Street", "York", "GB");

    [Fact]
    public async Task When_an_address_change_races_the_dispatch_the_parcel_has_it_exactly_if_it_was_reported_as_made()
    {
        const int Races = 200;
        var sku = await NewSkuAsync(Races);
        var orders = await AtOnceAsync(Races, _ => PlaceAsync(OrderOf(sku)));
        await Task.WhenAll(orders.Select(ReadyToDispatchAsync));
        var (made, packed) = (new bool[Races], new Destination?[Races]);

        await Parallel.ForAsync(0, Races, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (index, _) =>
        {
            // The dispatch comes at once, when Orders has taken the change, a moment after that, or when Shipping has it.
            var change = ChangeAsync(orders[index], new { shipTo = Moved }, "wait=30");
            await ((index % 4) switch
            {
                0 => Task.CompletedTask,
                1 => Api.OrderAsync(orders[index].Id),
                2 => Task.WhenAny(change, Task.Delay(index, CancellationToken.None)),
                _ => Eventually.GetAsync(() => Api.ShipmentAsync(orders[index].Id), shipment => shipment!.ShipTo == Moved),
            });
            packed[index] = (await DispatchAsync(orders[index])).Read<Shipment>().ShipTo;
            var answer = await change;
            Assert.True(answer.Status is HttpStatusCode.OK or HttpStatusCode.Conflict, answer.ToString());
            made[index] = answer.Succeeded;
        });

        var books = await AuditAsync([.. orders.Select(order => order with { MustShip = true })]);
        var mails = Stack.Mailbox.To(Email).ToLookup(mail => mail.MessageId!.Split('@')[0]);
        Assert.Equal(made, packed.Select(address => address == Moved));
        Assert.Equal(made, books.Select(file => file.Shipments[0].ShipTo == Moved));
        Assert.Equal(made, orders.Select(order => mails[$"{order.Id}.shipped"].First().Text.Contains(Moved.Line1)));
        Assert.Equal([false, true], made.Distinct().Order());
        TestContext.Current.TestOutputHelper?.WriteLine($"{made.Count(isMade => isMade)} of {Races} changes were made.");
    }

    [Fact]
    public async Task While_Shipping_is_away_a_change_is_pending_and_is_made_when_it_returns()
    {
        await Stack["Shipping"].StopAsync();
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)) with { Note = "Ring." });

        var pending = await ChangeAsync(order, new { shipTo = Moved, note = "" }, "wait=1");

        Assert.Equal((HttpStatusCode.Accepted, "pending", "Leeds"), (pending.Status, (string?)pending.Json()["change"]!["status"], pending.Read<Order>().ShipTo!.City));
        Assert.Contains("Another change is waiting", (await ChangeAsync(order, new { note = "Knock." })).Body);
        await Stack.StartAllAsync();
        Assert.Equal(HttpStatusCode.OK, (await ChangeAsync(order, new { shipTo = Moved, note = "" }, "wait=30")).Status);
        await ReadyToDispatchAsync(order);
        var stale = await Api.PostAsync($"shipments/{order.Id}/dispatch", new { carrier = "Example Post", trackingNumber = "EX-1", revision = 0 });
        Assert.Contains("check the label", stale.Body);
        var parcel = (await DispatchAndAuditAsync(order)).Shipments[0];
        Assert.Equal((Moved, null), (parcel.ShipTo, parcel.Note));
    }

    [Fact]
    public async Task A_buyer_can_be_corrected_at_any_time_and_a_repeated_request_still_gets_its_first_answer()
    {
        var (typo, key) = ($"{Unique("typo")}@example.com", Unique("key"));
        var request = OrderOf(await NewSkuAsync(1)) with { Customer = new(typo, "Example Buyer", Phone: "1") };
        var first = await Api.PostAsync("orders", request, key);
        var order = new AcceptedOrder(first.Read<Order>().Id, request, 7.50m);

        Assert.Equal(new Buyer(Email, "Example Buyer"), (await ChangeAsync(order, new { customer = new { email = Email, phone = "" } })).Read<Order>().Customer);

        await DispatchAndAuditAsync(order);
        Assert.Contains(Stack.Mailbox.To(Email), mail => mail.Subject.Contains("has shipped"));
        Assert.Equal(order.Id, Assert.Single(await OwnOrdersAsync()).Id);
        Assert.Empty(await Api.ListAsync<Order>($"orders?q={typo}"));
        Assert.Equal(HttpStatusCode.OK, (await ChangeAsync(order, new { customer = new { name = "Example Renamed" } })).Status);
        Assert.Contains("too late", (await ChangeAsync(order, new { shipTo = Moved })).Body);
        Assert.Equal(first.Body, (await Api.PostAsync("orders", request, key)).Body);
    }

    [Fact]
    public async Task A_tracking_number_can_be_corrected_once_the_parcel_has_left()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        Task<Reply> CorrectAsync(object body) => Api.PatchAsync($"shipments/{order.Id}", body);
        await ReadyToDispatchAsync(order);
        Assert.Equal(HttpStatusCode.Conflict, (await CorrectAsync(new { trackingNumber = "EX-1024" })).Status);
        Assert.Equal(HttpStatusCode.BadRequest, (await Api.PostAsync($"shipments/{order.Id}/dispatch", new { carrier = "Example Post" })).Status);
        await DispatchAndAuditAsync(order);

        await CorrectAsync(new { trackingNumber = "EX-1024" });
        var parcel = (await CorrectAsync(new { trackingNumber = "EX-1024" })).Read<Shipment>();

        Assert.Equal(("Example Post", "EX-1024"), (parcel.Carrier, parcel.TrackingNumber));
        Assert.Equal(HttpStatusCode.BadRequest, (await CorrectAsync(new { })).Status);
        (await Api.PostAsync($"shipments/{order.Id}/deliver")).EnsureSuccess();
        var history = await Eventually.GetAsync(() => Api.ListAsync<Observing.SeenEvent>($"orders/{order.Id}/events"), seen => seen.Any(fact => fact.Type == "order.delivered"));
        Assert.Equal("EX-1024", (string?)Assert.Single(history, fact => fact.Type == "shipment.tracking_corrected").Data["trackingNumber"]);
    }

    [Fact]
    public async Task Checkouts_that_wait_take_no_place_from_new_orders()
    {
        const int Waiting = 300;
        var sku = await NewSkuAsync(Waiting);
        await Stack["Billing"].StopAsync();
        List<Task<Reply>> checkouts = [];
        while (checkouts.Count < Waiting)
        {
            checkouts.AddRange(Enumerable.Range(0, 100).Select(_ => SendAsync(
                HttpMethod.Post, "orders", JsonContent.Create(OrderOf(sku) with { Notify = false, Delivery = "none" }, options: OrderflowClient.Json), ("Prefer", "wait=30"))));
            await Eventually.GetAsync(OwnOrdersAsync, own => own.Count == checkouts.Count);
        }

        // A service that stops lets them go, with the order as it stands.
        await Stack["Orders"].StopAsync();

        Assert.All(await Task.WhenAll(checkouts), reply => Assert.Equal((HttpStatusCode.Created, "placed"), (reply.Status, reply.Read<Order>().Status)));
        await Stack.StartAllAsync();
        await Eventually.GetAsync(() => Api.StockAsync(sku), stock => stock.OnHand == 0);
    }

    private Task<Reply> ChangeAsync(AcceptedOrder order, object body, string? prefer = null) =>
        SendAsync(HttpMethod.Patch, $"orders/{order.Id}", JsonContent.Create(body, options: OrderflowClient.Json), ("Prefer", prefer));
}
