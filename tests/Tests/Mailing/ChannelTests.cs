using System.Net;
using System.Text.Json;
using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Mailing;

public class ChannelTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task An_order_in_two_parcels_is_texted_and_mailed_and_staff_hear_that_it_left_the_stock_low()
    {
        var (sku, staff) = (Unique("SKU"), $"staff-{Email}");
        await Stack["Notifications"].RestartAsync(("Notifications__Sms__Provider", "sandbox"), ("Notifications__StaffEmail", staff));
        try
        {
            (await Api.PutAsync($"stock/{sku}", new { onHand = 5, lowStockAt = 2 })).EnsureSuccess();
            var request = JsonSerializer.SerializeToNode(OrderOf(sku, quantity: 3), OrderflowClient.Json)!;
            (request["customer"]!["phone"], request["customer"]!["smsOptIn"]) = ("07700 900123", true);
            var id = (await Api.PostAsync("orders", request)).Read<Order>().Id;
            await Eventually.GetAsync(() => Api.ShipmentAsync(id), shipment => shipment?.Status == "ready");
            foreach (var (quantity, sent) in new[] { (1, 4), (2, 6) })
            {
                (await Api.PostAsync($"shipments/{id}/dispatch", new { carrier = "Example Post", trackingNumber = $"EX-{quantity}", lines = new[] { new { line = 0, quantity } } })).EnsureSuccess();
                await Eventually.GetAsync(() => ListAsync(id), all => all.Count(one => one.Status == "sent") == sent);
            }

            var listed = await ListAsync(id);
            var (resend, key) = ($"notifications/{listed[4].Id}/resend", Unique("key"));
            Assert.Equal(HttpStatusCode.Accepted, (await Api.PostAsync(resend, idempotencyKey: key)).Status);
            await Eventually.GetAsync(() => ListAsync(id), all => all[4].Status == "sent");
            Assert.Equal("sent", (string?)(await Api.PostAsync(resend, idempotencyKey: key)).Json()["status"]);
            Assert.Equal(HttpStatusCode.NotFound, (await Api.PostAsync($"notifications/{id}.cancelled.sms/resend")).Status);

            var texts = await Api.ListAsync<SandboxText>($"notifications/sandbox/texts?orderId={id}");
            Assert.Equal(["email", "email", "email", "sms", "sms", "sms"], listed.Select(one => one.Channel));
            Assert.Equal(listed[4].Id, (string?)(await Api.GetAsync($"notifications?orderId={id}&after={(await Api.GetAsync($"notifications?orderId={id}&limit=4")).Json()["next"]}")).Json()["items"]![0]!["id"]);
            Assert.Equal([$"{id}.", "EX-1", "EX-2", "EX-1"], texts.Select(text => text.Body.Split(' ')[^1]));
            Assert.All(texts, text => Assert.Equal(TextDesk.Number, text.To));
            Assert.Equal(
                [$"We have your order {id}", $"Part of your order {id} has shipped", $"The rest of your order {id} has shipped"], Stack.Mailbox.To(Email).Select(mail => mail.Subject));
            await Eventually.TrueAsync(() => Task.FromResult(Stack.Mailbox.To(staff).Any(mail => mail.Subject == $"Low stock: {sku}")));
        }
        finally
        {
            await Stack["Notifications"].RestartAsync();
        }
    }

    private Task<IReadOnlyList<Listed>> ListAsync(Guid orderId) => Api.ListAsync<Listed>($"notifications?orderId={orderId}");

    private sealed record Listed(string Id, string Channel, string Status);

    private sealed record SandboxText(string To, string Body);
}
