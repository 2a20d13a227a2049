using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Harness;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Payments;

public sealed class RefundTests(Workshop workshop) : WorkshopTest(workshop)
{
    [Fact]
    public async Task Racing_refunds_never_exceed_the_capture_and_the_rest_completes_the_refund()
    {
        var order = await SellAsync();

        var replies = await AtOnceAsync(20, _ => RefundAsync(order, new { amount = "2.00" }));
        var rest = await RefundAsync(order, null);

        Assert.Equal(3, replies.Count(reply => reply.Status == HttpStatusCode.Created));
        Assert.Equal(17, replies.Count(reply => reply.Status == HttpStatusCode.Conflict));
        Assert.Equal("1.50", (string?)rest.Json()["amount"]);
        await PaymentIsAsync(order, "refunded");
        Assert.Equal([new(order.Id, "refunded", 7.50m, 7.50m)], (await ShipsAsync(order)).Charges);
    }

    [Theory]
    [InlineData("pm_card_visa")]
    [InlineData("external")]
    public async Task A_key_refunds_once_and_gives_the_first_answer_again(string token)
    {
        var (order, key) = (await SellAsync(token), Unique("key"));

        var replies = await AtOnceAsync(10, _ => RefundAsync(order, new { amount = "2.50", reason = "Chipped" }, key));
        if (token == "external")
        {
            (await Api.PostAsync($"payments/{order.Id}/refunds/{replies[0].Json()["id"]}/confirm")).EnsureSuccess();
        }

        await Eventually.GetAsync(() => Api.PaymentAsync(order.Id), payment => payment?.RefundedAmount == 2.50m);

        Assert.Equal(HttpStatusCode.Created, Assert.Single(replies.Distinct()).Status);
        Assert.Equal(replies[0], await RefundAsync(order, new { amount = 2.5, reason = "Chipped" }, key));
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await RefundAsync(order, new { amount = "2.51" }, key)).Status);
        var refunds = (await Api.GetAsync($"payments/{order.Id}")).Json()["refunds"]!.AsArray();
        Assert.Equal("succeeded", (string?)Assert.Single(refunds)!["status"]);
        await ShipsAsync(order);
    }

    [Fact]
    public async Task A_refused_refund_is_listed_as_failed_and_its_amount_is_free_again()
    {
        var order = await SellAsync("sandbox_refund_fails");

        (await RefundAsync(order, null)).EnsureSuccess();
        var payment = await Eventually.GetAsync(
            () => Api.GetAsync($"payments/{order.Id}"),
            reply => (string?)reply.Json()["refunds"]![0]!["status"] == "failed");

        Assert.Equal("0.00", (string?)payment.Json()["refundedAmount"]);
        Assert.Equal("7.50", (string?)(await RefundAsync(order, null)).Json()["amount"]);
    }

    [Fact]
    public async Task A_bad_refund_is_refused_with_its_cause()
    {
        var order = await SellAsync();
        (string, int, string)[] cases =
        [
            ("0", 400, "more than zero"),
            ("-1", 400, "negative"),
            ("1.005", 400, "2 decimals"),
            ("7.51", 409, "7.50 GBP"),
        ];

        foreach (var (amount, status, cause) in cases)
        {
            var reply = await RefundAsync(order, new { amount });
            Assert.Equal(status, (int)reply.Status);
            Assert.Contains(cause, reply.Body);
        }

        Assert.Equal(HttpStatusCode.NotFound, (await Api.PostAsync($"payments/{Guid.NewGuid()}/refunds")).Status);
    }

    [Fact]
    public async Task A_failed_capture_is_listed_cannot_be_refunded_and_is_captured_by_a_retry()
    {
        var order = await SellAsync("sandbox_capture_fails", "capture_failed");
        Assert.Contains(
            await Api.ListAsync<Payment>("payments?status=capture_failed"),
            payment => payment.OrderId == order.Id);
        Assert.Equal(HttpStatusCode.Conflict, (await RefundAsync(order, null)).Status);

        var retries = await AtOnceAsync(5, _ => Api.PostAsync($"payments/{order.Id}/capture"));

        Assert.All(retries, reply => Assert.Equal(HttpStatusCode.Accepted, reply.Status));
        await ShipsAsync(order);
    }

    private Task<Reply> RefundAsync(AcceptedOrder order, object? body, string? key = null) =>
        Api.PostAsync($"payments/{order.Id}/refunds", body, key);

    private Task<Payment?> PaymentIsAsync(AcceptedOrder order, string status) =>
        Eventually.GetAsync(() => Api.PaymentAsync(order.Id), payment => payment?.Status == status);

    private async Task<AcceptedOrder> SellAsync(string token = "pm_card_visa", string status = "captured")
    {
        var order = await PlaceAsync(OrderOf(await NewSkuAsync(1), token: token));
        await ReadyToDispatchAsync(order);
        (await DispatchAsync(order)).EnsureSuccess();
        await PaymentIsAsync(order, status);
        return order;
    }
}
