using System.Net;
using Orderflow.Harness;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Mailing;

public sealed class ResendTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public void A_mail_that_is_sent_again_has_the_latest_tracking_number()
    {
        var (desk, shipped) = (new Desk(), new Notifications.Mail("shipped", MailKind.Shipped) { Status = MailStatus.Sent, Carrier = "Example Post", TrackingNumber = "EX-0" });
        var mails = new Correspondence { OrderId = Facts.Id, Order = Facts.Placed, Mails = [shipped] };
        foreach (var correction in (int[])[2, 1, 2])
        {
            mails = Correspondence.Corrected(mails, new(Facts.Id, correction, "Example Post", $"EX-{correction}")).State;
        }

        Assert.Equal("EX-2", Assert.IsType<SendMail>(Assert.Single(mails.Resend(shipped, desk).Intents)).Mail.TrackingNumber);
    }

    [Fact]
    public async Task A_mail_goes_again_to_the_corrected_address_once_for_each_key_and_never_to_a_buyer_who_muted_it()
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));
        await ShipsAsync(order);
        var (corrected, key) = ($"corrected-{Email}", Unique("key"));
        var id = (string?)(await Api.GetAsync($"notifications?orderId={order.Id}")).Json()["items"]![1]!["id"];
        (await Api.PatchAsync($"orders/{order.Id}", new { customer = new { email = corrected } })).EnsureSuccess();
        (await Api.PutAsync($"notifications/preferences/{Email}", new { muted = (string[])["shipped"] })).EnsureSuccess();
        (await Api.PutAsync($"notifications/preferences/{corrected}", new { muted = (string[])["placed"] })).EnsureSuccess();

        // Refused for the muted address, until Notifications has heard of the new one.
        await Eventually.GetAsync(() => Api.PostAsync($"notifications/{id}/resend", idempotencyKey: key), reply => reply.Status == HttpStatusCode.Accepted);
        await Eventually.GetAsync(() => Api.NotificationsAsync(order.Id), mails => mails[1].Status == "sent");
        var repeat = await Api.PostAsync($"notifications/{id}/resend", idempotencyKey: key);

        Assert.Equal("sent", (string?)repeat.Json()["status"]);
        Assert.Contains("has shipped", Assert.Single(Stack.Mailbox.To(corrected)).Subject);
        Assert.Equal(HttpStatusCode.Conflict, (await Api.PostAsync($"notifications/{order.Id}.placed/resend")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await Api.PostAsync($"notifications/{order.Id}.cancelled/resend")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await Api.PostAsync("notifications/nonsense/resend")).Status);
    }
}
