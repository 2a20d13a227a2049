using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Orderflow.Cli.Api;
using Orderflow.Tests.Webhooks;

namespace Orderflow.Tests.EndToEnd;

/// <summary>Orders as shops have them, from the request to the books and the mail.</summary>
public sealed class OrderKindTests(TestBed bed) : SharedStackTest(bed)
{
    /// <summary>One order of each kind, with its total. Together they take six units.</summary>
    public static (NewOrder Request, decimal Total)[] Kinds(string sku, string email)
    {
        var plain = NewOrder.Example(new Line(sku, 1, 7.50m)) with { Customer = new(email) };
        return
        [
            (plain with { Customer = null }, 7.50m),
            (plain with { Notify = false, Note = "Side door.\nRing twice.", ShippingMethod = "Express", ShipTo = plain.ShipTo! with { Company = "Example Works" } }, 7.50m),
            (plain with { Delivery = "pickup", ShipTo = null }, 7.50m),
            (plain with { Delivery = "none", ShipTo = null, Lines = [new(sku, 1, 4m, RequiresShipping: false)] }, 4m),
            (plain with { Lines = [new(sku, 1, 7.50m), new("", 1, 2m, "Tip", RequiresShipping: false), new("", 1, 25m, "Engraved bowl"), new("", 1, -5m, "Voucher")] }, 29.50m),
            (plain with { Lines = [new(sku, 1, 120m)], TaxAmount = 20m, PricesIncludeTax = true }, 120m),
            (plain with { Lines = [new("", 3, 3.33333333m, "Third"), new("", 1, 1m, "Fee")], Total = 11.02m }, 11.02m),
        ];
    }

    [Fact]
    public async Task Every_kind_ships_with_stock_money_parcel_and_mail_to_match()
    {
        var kinds = Kinds(await NewSkuAsync(6), Email);

        var orders = await AtOnceAsync(kinds.Length, async index => await PlaceAsync(kinds[index].Request) with { Total = kinds[index].Total, MustShip = true });

        var books = await AuditAsync(orders);
        Assert.Equal([1, 1], books[4].Shipments[0].Lines!.Select(line => line.Quantity));
        string MailsOf(int kind) => string.Join(' ', Stack.Mailbox.To(Email)
            .Where(mail => mail.MessageId!.StartsWith($"{orders[kind].Id}", StringComparison.Ordinal)).Select(mail => $"{mail.Subject} {mail.Text} {mail.Html}"));
        Assert.Equal(10, Stack.Mailbox.To(Email).Count);
        Assert.All([MailsOf(2), MailsOf(3)], mails => Assert.DoesNotMatch("(?i)parcel|tracking|ship|deliver|Hello ,", mails));
        Assert.Contains("has been collected", MailsOf(2));
        Assert.Contains("is complete", MailsOf(3));
        Assert.Contains("1 x Voucher at -5.00 GBP: -5.00 GBP", MailsOf(4));
        Assert.Matches(@"Total: 120.00 GBP\s+Includes tax of 20.00 GBP", MailsOf(5));
    }

    [Fact]
    public async Task The_fields_reach_a_webhook_as_they_were_sent_but_for_the_payments()
    {
        await using var receiver = await Receiver.StartAsync(Receiver.Status(204));
        var subscription = await Subscriptions.CreateAsync(Api, new { url = receiver.Url, filter = $"data.customer.email == '{Email}'" });
        var sent = JsonNode.Parse($$$"""
            {"customer":{"id":null,"name":null,"email":"{{{Email}}}","phone":"+44 (0)7700 900123","locale":"de-AT","smsOptIn":true},"delivery":"pickup","shippingMethod":"Mill Lane",
             "note":"One.\nTwo.","metadata":{"Gift Wrap":"yes","empty":""},"pricesIncludeTax":true,"orderedAt":"2026-03-02T09:15:00Z","notify":false,"currency":"GBP","total":"2.00"}
            """)!.AsObject();
        var request = sent.DeepClone();
        request["lines"] = JsonNode.Parse("""[{"description":"Fee","quantity":1,"unitPrice":2}]""");
        request["payment"] = JsonNode.Parse("""{"method":"pm_card_visa","customer":"cus_secret"}""");

        var answer = (await Api.PostAsync("orders", request.ToJsonString())).EnsureSuccess();

        var heard = (await receiver.HasAsync(1))[0];
        Assert.All([answer.Json(), heard.Event.Data], shown =>
        {
            Assert.All(sent, field => Assert.True(JsonNode.DeepEquals(field.Value, shown[field.Key]), $"{field.Key} is {shown[field.Key]}"));
            Assert.Equal(("", ""), ((string?)shown["shipTo"]!["country"], (string?)shown["lines"]![0]!["sku"]));
            Assert.DoesNotContain("cus_secret", shown.ToJsonString());
        });
        (await Api.DeleteAsync($"subscriptions/{subscription.Id}")).EnsureSuccess();
    }

    [Fact]
    public async Task Any_field_that_differs_makes_a_reference_other_content()
    {
        var order = OrderOf(Unique("SKU")) with { Reference = Unique("ref"), Metadata = new Dictionary<string, string> { ["a"] = "1", ["b"] = "2" } };
        await Api.PlaceAsync(order);
        NewOrder[] others =
        [
            order with { Customer = order.Customer! with { Phone = "1" } }, order with { Customer = order.Customer with { Locale = "de" } },
            order with { ShipTo = order.ShipTo! with { Company = "Works" } }, order with { ShipTo = order.ShipTo with { Phone = "1" } },
            order with { Delivery = "pickup" }, order with { ShippingMethod = "Express" }, order with { Note = "Hello" }, order with { Metadata = null },
            order with { Lines = [order.Lines[0] with { RequiresShipping = false }] }, order with { PricesIncludeTax = true }, order with { Total = 7.51m },
            order with { OrderedAt = DateTimeOffset.UnixEpoch }, order with { Notify = false }, order with { Payment = order.Payment! with { Customer = "cus_1" } },
        ];

        Assert.All(await AtOnceAsync(others.Length, index => Api.PostAsync("orders", others[index])), reply => Assert.Equal(HttpStatusCode.Conflict, reply.Status));
        var same = order with { Delivery = "ship", Notify = true, Total = 7.5m, Metadata = new Dictionary<string, string> { ["b"] = "2", ["a"] = "1" } };
        Assert.Equal(HttpStatusCode.OK, (await Api.PostAsync("orders", same)).Status);
    }

    [Fact]
    public async Task A_total_that_is_off_by_more_than_a_minor_unit_a_line_is_refused_with_both_figures()
    {
        var reply = await Api.PostAsync("orders", OrderOf("A") with { Total = 7.52m });

        Assert.Contains("Is 7.52, but the order's amounts add up to 7.50", (string?)reply.Json()["errors"]!["total"]![0]);
    }

    [Fact]
    public async Task A_checkout_that_waits_hears_the_verdict()
    {
        var sku = await NewSkuAsync(3);
        async Task<Order> CheckOutAsync(string token, string prefer, string? key = null)
        {
            using var shop = TestBed.AdminClient(Api.Address);
            shop.DefaultRequestHeaders.Add("Prefer", prefer);
            shop.DefaultRequestHeaders.Add("Idempotency-Key", key ?? Unique("key"));
            using var response = await shop.PostAsJsonAsync("orders", OrderOf(sku, 1, token), OrderflowClient.Json);
            Assert.Equal(HttpStatusCode.Created, response.StatusCode);
            return (await response.Content.ReadFromJsonAsync<Order>())!;
        }

        var key = Unique("key");
        Assert.Equal("placed", (await CheckOutAsync("sandbox_slow", "wait=0", key)).Status);
        Assert.NotEqual("placed", (await CheckOutAsync("sandbox_slow", "respond-async, wait=999", key)).Status);
        Assert.Equal("payment_declined", (await CheckOutAsync("pm_card_visa_chargeDeclined", "wait=30")).CancellationReason);
        Assert.Equal("placed", (await CheckOutAsync("pm_card_visa", "wait=soon")).Status);
    }
}
