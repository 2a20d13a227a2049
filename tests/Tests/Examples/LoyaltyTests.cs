using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Contracts;
using Orderflow.Harness;
using Orderflow.Loyalty;
using Orderflow.Tests.EndToEnd;

namespace Orderflow.Tests.Examples;

public sealed class LoyaltyTests(TestBed bed) : SharedStackTest(bed)
{
    private readonly TestBed _bed = bed;

    [Fact]
    public async Task Started_late_while_orders_flow_its_points_equal_those_of_the_orders()
    {
        const int MaxOrders = 2000;
        var sku = await NewSkuAsync(10 * MaxOrders);
        var buyers = Enumerable.Range(0, 3).Select(number => $"{number}-{Email}").ToArray();
        List<AcceptedOrder> orders = [];
        async Task PlaceNextAsync() => orders.Add(await PlaceAsync(
            OrderOf(sku, 1 + (orders.Count % 5), orders.Count % 4 == 3 ? "pm_card_visa_chargeDeclined" : "pm_card_visa")
                with
            { Customer = new(buyers[orders.Count % buyers.Length]) }));
        while (orders.Count < 12)
        {
            await PlaceNextAsync();
        }

        await AuditAsync([.. orders]);

        await using var loyalty = await PrepareAsync();
        var start = loyalty.StartAsync();
        for (var afterStart = 0; afterStart < 12 && orders.Count < MaxOrders; afterStart += start.IsCompleted ? 1 : 0)
        {
            await PlaceNextAsync();
        }

        await start;
        await AuditAsync([.. orders]);
        using var points = new OrderflowClient(new Uri(loyalty.Url));
        foreach (var buyer in buyers)
        {
            var earned = (await Api.ListAsync<Order>($"orders?email={buyer}")).Where(order => order.HasShipped()).Sum(order => Math.Floor(order.Total));
            Assert.True(earned > 0);
            await Eventually.GetAsync(
                async () => (await points.GetAsync($"points?email={buyer.ToUpperInvariant()}")).Read<Balance>(), seen => seen.Points == earned,
                condition: $"{buyer} to have {earned} points");
        }

        Assert.False((await points.GetAsync("points")).Succeeded);
        await loyalty.StopAsync();
        await Eventually.GetAsync(() => Api.DeleteAsync("observers/loyalty"), reply => reply.Status == HttpStatusCode.NoContent);
    }

    private async Task<ServiceProcess> PrepareAsync()
    {
        var log = Path.Combine(Path.GetDirectoryName(Stack["Orders"].LogFile)!, "Loyalty.log");
        File.Delete(log);
        return new("Loyalty", log, new Dictionary<string, string>
        {
            ["ConnectionStrings__Database"] = await (await _bed.ServersAsync()).CreateDatabaseAsync("loyalty"),
            ["ConnectionStrings__Broker"] = Stack.Broker,
            ["Access__Open"] = "true",
        });
    }

    private sealed record Balance(long Points);
}

public sealed class AwardTests
{
    [Theory]
    [InlineData("placed shipped", "GBP", 18)]
    [InlineData("shipped placed", "GBP", 18)]
    [InlineData("placed shipped placed shipped", "GBP", 18)]
    [InlineData("shipped shipped placed placed", "GBP", 18)]
    [InlineData("placed placed", "GBP", 0)]
    [InlineData("placed shipped", "EUR", 0)]
    public void A_shipped_order_earns_its_whole_pounds_once_in_any_order_of_arrival(string arrivals, string currency, long points)
    {
        var id = Guid.NewGuid();
        var address = new Address("Example Buyer", "1 Example Street", null, "Leeds", null, null, "GB");
        var placed = new OrderPlaced(id, 1, 18.95m, currency, null, new(null, null, "Buyer@example.com"), address, [], 0, 0, 0, null, DateTimeOffset.UnixEpoch);
        var shipped = new OrderShipped(id, 3, 18.95m, currency, "sandbox", "1");

        var award = arrivals.Split(' ').Aggregate((Award?)null, (state, next) => (next == "placed" ? Award.NoteBuyer(state, placed) : Award.Earn(state, shipped)).State);

        Assert.Equal(new Award { OrderId = id, Email = "buyer@example.com", Points = points }, award);
    }
}
