using System.Net;
using System.Text.Json;
using Orderflow.Chassis;
using Orderflow.Journal;

namespace Orderflow.Tests.Webhooks;

/// <summary>The rules alone. Nothing here resolves a name or opens a connection.</summary>
public class WebhookRuleTests
{
    private static readonly CloudEvent Placed = new(
        "1.0", Guid.NewGuid(), "/orderflow/orders", "order.placed", Guid.NewGuid(),
        DateTimeOffset.UnixEpoch, "application/json", "7", null, null, 0,
        JsonElement.Parse("""
            {"total":"1000.01","shipTo":null,"lines":[{"sku":"MUG","quantity":2},{"sku":"TEE","quantity":9}]}
            """));

    [Theory]
    [InlineData(429, null, 5)]
    [InlineData(502, null, 5)]
    [InlineData(504, null, 5)]
    [InlineData(504, 30, 30)]
    [InlineData(503, 30, 30)]
    [InlineData(500, 30, 0)]
    public void An_overloaded_receiver_slows_its_whole_subscription(int status, int? retryAfter, int held)
    {
        var response = new ReceiverResponse(status, "refused", retryAfter * TimeSpan.FromSeconds(1));

        Assert.Equal(held, RetryPolicy.SubscriptionDelay(response).TotalSeconds);
    }

    [Theory]
    [InlineData(false, "0.0.0.0 10.1.2.3 100.64.0.1 100.127.255.255 127.0.0.2 169.254.1.1")]
    [InlineData(false, "172.16.0.1 172.31.255.255 192.168.1.1 224.0.0.1 255.255.255.255")]
    [InlineData(false, ":: ::1 fe80::1 fc00::1 fec0::1 ff02::1 ::ffff:10.0.0.1 ::10.0.0.1")]
    [InlineData(false, "64:ff9b::7f00:1 64:ff9b:1::1 2002:c0a8:101::1 2001::1")]
    [InlineData(true, "11.0.0.1 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0")]
    [InlineData(true, "2a00::1 ::ffff:11.0.0.1 64:ff9b::b00:1 2002:b00:1::1")]
    public void An_address_is_public_only_if_what_it_leads_to_is(bool expected, string addresses) =>
        Assert.All(addresses.Split(' '),
            address => Assert.Equal(expected, AddressGuard.IsPublic(IPAddress.Parse(address))));

    [Theory]
    [InlineData("", "hook.example", "10.0.0.5", "")]
    [InlineData("", "[::1]", "11.0.0.1", "")]
    [InlineData("", "hook.example", "10.0.0.5 11.0.0.1", "11.0.0.1")]
    [InlineData("HOOK.example", "hook.example", "10.0.0.5", "10.0.0.5")]
    [InlineData("hook.example", "other.hook.example", "10.0.0.5", "")]
    [InlineData("10.0.0.0/24 10.9.9.9", "hook.example", "10.0.0.5 10.0.1.5 10.9.9.9", "10.0.0.5 10.9.9.9")]
    public async Task Only_public_or_allowed_addresses_of_a_host_may_be_connected_to(
        string allowed, string host, string resolved, string permitted)
    {
        var guard = new AddressGuard(
            new() { AllowedPrivateHosts = allowed.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
            (_, _) => Task.FromResult(resolved.Split(' ').Select(IPAddress.Parse).ToArray()));

        var addresses = guard.ResolveAsync(host, TestContext.Current.CancellationToken);

        if (permitted == "")
        {
            await Assert.ThrowsAsync<PrivateAddressException>(() => addresses);
        }
        else
        {
            Assert.Equal(permitted.Split(' ').Select(IPAddress.Parse), await addresses);
        }
    }

    [Theory]
    [InlineData("double(data.total) > 1000.0 && type.startsWith('order.')", true)]
    [InlineData("double(data.total) > 1000.01", false)]
    [InlineData("data.lines.exists(line, line.sku == 'TEE' && line.quantity > 5)", true)]
    [InlineData("data.lines.filter(line, line.sku in ['MUG']).size() == 1", true)]
    [InlineData("timestamp(time) < timestamp('2000-01-01T00:00:00Z')", true)]
    [InlineData("double(data.amount) > 0.0", false)]
    [InlineData("data.reason != 'requested'", false)]
    [InlineData("data.shipTo.country != 'GB'", false)]
    [InlineData("!has(data.reason) || data.reason != 'requested'", true)]
    [InlineData("data.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a == 1", false)]
    [InlineData("data.total[0][0][0][0][0][0][0][0][0][0][0][0][0][0][0][0][0][0][0][0]"
        + "[0][0][0][0][0][0][0][0][0][0][0][0][0][0][0][0] == 1 && data.x", false)]
    public void A_condition_matches_only_events_that_have_its_fields_and_meet_it(string expression, bool expected) =>
        Assert.Equal(expected, new CelFilter(expression).Matches(Placed));

    [Theory]
    [InlineData("double(data.amount) > 0.0 && data.lines.all(line, line.sku.contains('A') || type == 'x')", null)]
    [InlineData("data.reason.startsWith('out') || data.reason == 'requested'", null)]
    [InlineData("data.total >", "not valid CEL")]
    [InlineData("true #", "not valid CEL")]
    [InlineData("total > 1", "total is not known")]
    [InlineData("data.total > 1000", "double(data.total)")]
    [InlineData("data.total", "true or false")]
    [InlineData("type.matches('(a+)+')", "matches is not known")]
    [InlineData("data.lines.exists(a, data.lines.exists(b, a == b))", "not inside another macro")]
    [InlineData("data.lines.exists(a, a in data.lines)", "data is not known here")]
    [InlineData("((((((((((((true))))))))))))", "nested too deeply")]
    public void A_bad_or_costly_condition_is_refused_with_the_reason(string expression, string? reason)
    {
        if (reason is null)
        {
            Assert.Null(CelFilter.ProblemWith(expression));
        }
        else
        {
            Assert.Contains(reason, CelFilter.ProblemWith(expression));
        }
    }

    [Fact]
    public void Retries_last_about_three_days_and_then_drop_an_event_only_if_the_receiver_takes_others()
    {
        var failure = new ReceiverResponse(500, "HTTP 500");
        var start = DateTimeOffset.UnixEpoch;
        var attempt = 1;
        var now = start;
        for (; RetryPolicy.OutcomeOf(failure, attempt, start, now) == AttemptOutcome.Retrying; attempt++)
        {
            now += RetryPolicy.RetryDelay(failure, attempt, jitter: 0.5);
        }

        Assert.InRange((now - start).TotalDays, 2.8, 3.2);
        Assert.Equal(AttemptOutcome.Disabled, RetryPolicy.OutcomeOf(failure, attempt, lastDeliveredAt: start, now));
        Assert.Equal(
            AttemptOutcome.Abandoned, RetryPolicy.OutcomeOf(failure, attempt, lastDeliveredAt: now.AddHours(-1), now));
        Assert.True(RetryPolicy.RetryDelay(failure, 5, jitter: 0) < RetryPolicy.RetryDelay(failure, 5, jitter: 1));
        Assert.Equal(
            TimeSpan.FromDays(1),
            RetryPolicy.RetryDelay(failure with { RetryAfter = TimeSpan.FromDays(400) }, 1, jitter: 0));
    }
}
