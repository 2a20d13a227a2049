using System.Net;
using System.Text.RegularExpressions;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Mailing;

public class MutingTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task A_muted_kind_is_suppressed_whatever_the_case_of_the_address()
    {
        (await Api.PutAsync($"notifications/preferences/{Email.ToUpperInvariant()}", new { muted = (string[])["placed"] })).EnsureSuccess();

        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1)));

        var mails = await Eventually.GetAsync(() => Api.NotificationsAsync(order.Id), seen => seen is [_, { Status: "sent" }]);
        Assert.Equal([("placed", "suppressed"), ("shipped", "sent")], mails.Select(mail => (mail.Kind, mail.Status)));
        Assert.Contains("has shipped", Assert.Single(Stack.Mailbox.To(Email)).Subject);
    }

    [Fact]
    public async Task The_link_in_a_mail_mutes_its_kind_with_no_key_but_only_by_POST_and_only_unaltered()
    {
        await ShipsAsync(await PlaceAsync(OrderOf(await NewSkuAsync(1))));
        var path = Regex.Match(Stack.Mailbox.To(Email)[1].Text, @"https://orders\.example\.com/(notifications/unsubscribe/\S+)").Groups[1].Value;
        using var buyer = new HttpClient { BaseAddress = Api.Address };
        async Task<string> MutedAsync() => (await Api.GetAsync($"notifications/preferences/{Email}")).Json()["muted"]!.ToJsonString();
        async Task<HttpStatusCode> ClickAsync(string link) =>
            (await buyer.PostAsync(link, new FormUrlEncodedContent([new("List-Unsubscribe", "One-Click")]))).StatusCode;

        Assert.Contains("<form method=\"post\">", await buyer.GetStringAsync(path, TestContext.Current.CancellationToken));
        Assert.Equal(HttpStatusCode.NotFound, await ClickAsync(path[..^30] + (path[^30] == 'A' ? 'B' : 'A') + path[^29..]));
        Assert.Equal("[]", await MutedAsync());

        Assert.Equal(HttpStatusCode.OK, await ClickAsync(path));
        Assert.Equal("[\"shipped\"]", await MutedAsync());
    }

    [Fact]
    public async Task An_unknown_kind_is_refused_with_the_choices()
    {
        var reply = await Api.PutAsync($"notifications/preferences/{Email}", new { muted = (string[])["placed", "newsletter"] });

        Assert.Contains("placed, shipped, cancelled, refunded", (string?)reply.Json()["errors"]!["muted[1]"]![0]);
    }
}
