using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Carrying;

public sealed class EasyPostStackTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task A_misaddressed_order_is_corrected_gets_one_label_a_parcel_despite_a_lost_reply_and_is_delivered()
    {
        await using var easyPost = await FakeEasyPost.StartAsync();
        var request = OrderOf(await NewSkuAsync(5), 2);
        var address = new { line1 = "1 Depot Road", city = "York", country = "GB" };
        (await Api.PutAsync("locations/main", new { name = "Main warehouse", address })).EnsureSuccess();
        var order = await PlaceAsync(
            request with { ShipTo = request.ShipTo! with { Line1 = FakeEasyPost.UnknownStreet } });
        var (rates, labels) = ($"shipments/{order.Id}/rates", $"shipments/{order.Id}/labels");
        var one = new { lines = new[] { new { line = 0, quantity = 1 } }, weightGrams = 400 };
        await ReadyToDispatchAsync(order);
        Refuses(await Api.PostAsync(labels, one), HttpStatusCode.Conflict, "Shipping__Carrier");
        try
        {
            await Stack["Shipping"].RestartAsync([.. easyPost.Settings, ("Shipping__Dispatch", "sandbox")]);
            await Eventually.GetAsync(
                () => Api.GetAsync("shipments/carrier"), reply => reply.Body == """{"name":"easypost"}""");
            var offered = await Eventually.GetAsync(
                () => Api.GetAsync($"{rates}?lines=0:1&weightGrams=400"), reply => reply.Succeeded);
            Assert.Equal(
                ["5.93", "6.95", "31.25"], offered.Json()["items"]!.AsArray().Select(rate => (string?)rate!["amount"]));
            Refuses(await Api.GetAsync(rates), HttpStatusCode.BadRequest, "weightGrams");
            Refuses(await Api.GetAsync($"{rates}?lines=0"), HttpStatusCode.BadRequest, "0:2,1:1");
            Refuses(await Api.GetAsync($"{rates}?weightGrams=400&lengthCm=20"), HttpStatusCode.BadRequest, "widthCm");

            Refuses(await Api.PostAsync(labels, one), HttpStatusCode.UnprocessableEntity, "Address not found");
            Assert.Equal("bad_address", Assert.Single(await ListedAsync()).Kind);
            (await Api.PatchAsync($"orders/{order.Id}", new { shipTo = request.ShipTo })).EnsureSuccess();
            await Eventually.GetAsync(
                () => Api.ShipmentAsync(order.Id), shipment => shipment?.ShipTo?.Line1 == request.ShipTo.Line1);

            easyPost.FailOnce("buy", EasyPostFault.LostReply);
            string[] keys = [Unique("key"), Unique("key")];
            foreach (var key in keys.Concat(keys))
            {
                await Eventually.GetAsync(
                    async () => (await Api.PostAsync(labels, one, key)).EnsureSuccess(),
                    reply => reply.Status == HttpStatusCode.Created);
            }

            var events = easyPost.Sold
                .Select(parcel => parcel.TrackingCode!)
                .SelectMany(code => new[] { easyPost.Scan(code, "in_transit"), easyPost.Scan(code, "delivered") })
                .Reverse()
                .ToList();
            Refuses(await PostAsync(events[0], "another secret"), HttpStatusCode.Unauthorized, "WebhookSecret");
            foreach (var news in events.Concat(events))
            {
                (await PostAsync(news, FakeEasyPost.WebhookSecret)).EnsureSuccess();
            }

            await ReachesAsync(order, "delivered");
            await ShipsAsync(order with { Request = request });
            var stored = (await Api.GetAsync(labels)).Json()["items"]!.AsArray();
            Assert.Equal(
                [null, .. easyPost.Sold.Select(parcel => parcel.TrackingCode)],
                stored.Select(label => (string?)label!["trackingNumber"]));
            Assert.Equal(2, easyPost.Sold.Count);
            Assert.Empty(await ListedAsync());
            Assert.DoesNotMatch(
                $"{FakeEasyPost.ApiKey}|{FakeEasyPost.UnknownStreet}",
                await File.ReadAllTextAsync(Stack["Shipping"].LogFile, TestContext.Current.CancellationToken));
        }
        finally
        {
            await Stack["Shipping"].StopAsync();
        }

        Task<IReadOnlyList<Discrepancy>> ListedAsync() =>
            Api.ListAsync<Discrepancy>($"discrepancies?orderId={order.Id}");

        Task<Reply> PostAsync(string news, string secret) =>
            SendAsync(
                HttpMethod.Post,
                "shipments/webhooks/easypost",
                new StringContent(news),
                ("X-Hmac-Signature", FakeEasyPost.Sign(news, secret)));
    }

    private static void Refuses(Reply reply, HttpStatusCode status, string cause)
    {
        Assert.Contains(cause, reply.Body);
        Assert.Equal(status, reply.Status);
    }
}
