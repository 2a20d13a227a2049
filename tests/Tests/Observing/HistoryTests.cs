using System.Globalization;
using System.Net;
using System.Net.ServerSentEvents;
using System.Text;
using System.Text.RegularExpressions;
using CloudNative.CloudEvents.SystemTextJson;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Observing;

public class HistoryTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task An_orders_timeline_has_each_event_once_with_causes_first_in_one_trace_and_no_token()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));

        var events = await Eventually.GetAsync(() => Api.ListAsync<SeenEvent>($"orders/{order.Id}/events", pageSize: 3), seen => seen.Count >= 11);

        Assert.Equal(
            ["notification.sent", "notification.sent", "order.confirmed", "order.placed", "order.shipped", "payment.authorized",
             "payment.captured", "shipment.dispatched", "shipment.planned", "stock.deducted", "stock.reserved"],
            events.Select(seen => seen.Type).Order(StringComparer.Ordinal));
        Assert.All(events.Index().Skip(1), effect =>
            Assert.Equal(effect.Item.Depth - 1, events.Take(effect.Index).Single(earlier => earlier.Id == effect.Item.Causationid).Depth));
        Assert.Equal(
            ["order.confirmed", "order.shipped"],
            events.SkipWhile(seen => seen.Type != "order.confirmed").Select(seen => seen.Type).Where(type => type is "order.confirmed" or "order.shipped" or "stock.reserved" or "payment.authorized"));
        Assert.Single(events.Select(seen => seen.Traceparent!.Split('-')[1]).Distinct());
        Assert.DoesNotContain("pm_card_visa", (await Api.GetAsync($"events?orderId={order.Id}")).Body);
    }

    [Fact]
    public async Task The_CloudEvents_library_reads_what_the_history_gives()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(2), quantity: 2));
        var page = await Eventually.GetAsync(
            async () => (await Api.GetAsync($"events?type=order.*&orderId={order.Id}")).Json()["items"]!.AsArray(), items => items.Count == 3);

        var parsed = new JsonEventFormatter().DecodeStructuredModeMessage(Encoding.UTF8.GetBytes(page[2]!.ToJsonString()), null, null);

        Assert.Equal(("order.shipped", order.Id.ToString()), (parsed.Type, parsed.Subject));
        Assert.Equal(("15.00", "GBP", 3), ((string?)page[2]!["data"]!["total"], (string?)page[2]!["data"]!["currency"], (int)page[2]!["data"]!["version"]!));
    }

    [Fact]
    public async Task A_stream_that_is_cut_and_resumed_across_two_replicas_under_load_yields_exactly_the_history()
    {
        var sku = await NewSkuAsync(150);
        var load = AtOnceAsync(150, _ => PlaceAsync(OrderOf(sku)));
        var last = Task.Run(async () =>
        {
            await AuditAsync(await load);
            return (await Api.ListAsync<SeenEvent>("events")).Select(seen => (seen.Cursor!, seen.Id)).ToList();
        });

        List<(string Cursor, Guid Id)> streamed = [];
        using var http = TestBed.AdminClient(Api.Address);
        var giveUp = DateTime.UtcNow + (3 * Eventually.Patience);
        for (var cut = 0; !(last.IsCompleted && streamed.Count >= (await last).Count) && DateTime.UtcNow < giveUp; cut++)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, $"{(cut % 3 == 2 ? Api.Address : Stack["Journal", cut % 3].Url + "/")}events/stream");
            request.Headers.Add("Last-Event-ID", streamed is [.., var latest] ? latest.Cursor : "");
            using var quiet = new CancellationTokenSource(TimeSpan.FromSeconds(2));
            try
            {
                using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, quiet.Token);
                await foreach (var item in SseParser.Create(await response.Content.ReadAsStreamAsync(quiet.Token)).EnumerateAsync(quiet.Token).Take(97))
                {
                    streamed.Add((item.EventId!, (Guid)System.Text.Json.Nodes.JsonNode.Parse(item.Data)!["id"]!));
                }
            }
            catch (OperationCanceledException) when (quiet.IsCancellationRequested)
            {
                continue;
            }
        }

        var history = await last;
        Assert.True(history.Count >= 150 * 9, $"The history has only {history.Count} events.");
        Assert.Equal(history, streamed.Take(history.Count));
    }

    [Theory]
    [InlineData("order.shipped", @"^order\.shipped$")]
    [InlineData("stock.*,*.placed,stock.reserved", @"^stock\.|\.placed$")]
    [InlineData("*d", "d$")]
    [InlineData("order_placed,zebra.*,payment.captured", @"^payment\.captured$")]
    public async Task A_type_filter_gives_exactly_the_matching_events_in_order_through_short_pages(string filter, string matching)
    {
        var sku = await NewSkuAsync(4);
        await AuditAsync(await AtOnceAsync(4, _ => PlaceAsync(OrderOf(sku))));
        var history = await Eventually.GetAsync(() => Api.ListAsync<SeenEvent>("events"), all => all.Count(seen => seen.Type == "payment.captured") >= 4);
        var end = long.Parse(history[^1].Cursor!, CultureInfo.InvariantCulture);

        var found = await Api.ListAsync<SeenEvent>($"events?type={filter}", pageSize: 3 + (history.Count / 40));

        Assert.Equal(
            history.Where(seen => Regex.IsMatch(seen.Type, matching)).Select(seen => seen.Id),
            found.TakeWhile(seen => long.Parse(seen.Cursor!, CultureInfo.InvariantCulture) <= end).Select(seen => seen.Id));
    }

    [Theory]
    [InlineData("events?after=soon", "after")]
    [InlineData("events?after=-1", "after")]
    [InlineData("events?type=order%25", "type")]
    [InlineData("events/stream?orderId=7", "orderId")]
    public async Task A_bad_filter_is_refused_by_name(string path, string field)
    {
        var reply = await Api.GetAsync(path);

        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
        Assert.NotNull(reply.Json()["errors"]![field]);
    }
}

public class JournalOutageTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task Orders_ship_while_the_Journal_is_down_and_it_catches_up()
    {
        await Stack["Journal"].KillAsync();
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await DispatchAndAuditAsync(order);

        await Stack["Journal"].StartAsync();

        var events = await Eventually.GetAsync(() => Api.ListAsync<SeenEvent>($"orders/{order.Id}/events"), seen => seen.Count >= 11);
        // The dispatch was a person's doing, so it has no cause, yet it keeps its place and the order's trace.
        Assert.Equal(
            ["order.placed", "order.confirmed", "shipment.dispatched", "order.shipped"],
            events.Select(seen => seen.Type).Where(type => type.StartsWith("order.", StringComparison.Ordinal) || type == "shipment.dispatched"));
        Assert.Single(events.Select(seen => seen.Traceparent!.Split('-')[1]).Distinct());
    }
}
