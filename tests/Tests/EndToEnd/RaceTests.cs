using System.Net;
using Orderflow.Cli.Api;
using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

public sealed class RaceTests(TestBed bed) : SharedStackTest(bed)
{
    [Fact]
    public async Task Ten_units_go_to_exactly_ten_of_a_hundred_simultaneous_buyers()
    {
        var sku = await NewSkuAsync(10);

        var files = await AuditAsync(await AtOnceAsync(100, _ => PlaceAsync(OrderOf(sku))));

        Assert.Equal(10, files.Count(file => file.Order.Status == "shipped"));
        Assert.Equal(90, files.Count(file => file.Order.CancellationReason == "out_of_stock"));
        Assert.Equal(10, files.SelectMany(file => file.Charges).Count(charge => charge.Status == "captured"));
        Assert.Equal(0, (await Api.StockAsync(sku)).OnHand);
        Assert.Equal(200, Stack.Mailbox.To(Email).Count);
    }

    [Fact]
    public async Task One_sku_on_two_lines_is_summed()
    {
        var sku = await NewSkuAsync(5);

        await IsCancelledAsync(await PlaceAsync(OrderOf(new Line(sku, 3, 2m), new Line(sku, 3, 1m))), "out_of_stock");
        await ShipsAsync(await PlaceAsync(OrderOf(new Line(sku, 3, 2m), new Line(sku, 2, 1m))));

        Assert.Equal(0, (await Api.StockAsync(sku)).OnHand);
    }

    [Fact]
    public async Task Orders_that_list_the_same_skus_in_opposite_order_do_not_deadlock()
    {
        List<Line> lines = [];
        for (var count = 0; count < 8; count++)
        {
            lines.Add(new Line(await NewSkuAsync(60), 1, 1m));
        }

        var orders = await AtOnceAsync(60, index => PlaceAsync(OrderOf([.. index % 2 == 0 ? lines : Enumerable.Reverse(lines)])));

        Assert.All(await AuditAsync(orders), file => Assert.Equal("shipped", file.Order.Status));
        // PostgreSQL breaks a deadlock and the service retries, so the orders alone would not show one.
        await using var database = new Npgsql.NpgsqlConnection(Stack.Databases["Inventory"]);
        await database.OpenAsync(TestContext.Current.CancellationToken);
        await using var deadlocks = new Npgsql.NpgsqlCommand("SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()", database);
        Assert.Equal(0L, await deadlocks.ExecuteScalarAsync(TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task One_key_sent_twenty_times_at_once_makes_one_order()
    {
        var (request, key) = (OrderOf(await NewSkuAsync(20)), Unique("key"));

        var replies = await AtOnceAsync(20, _ => Api.PostAsync("orders", request, key));

        Assert.All(replies, reply => Assert.Equal(HttpStatusCode.Created, reply.Status));
        Assert.Single(replies.DistinctBy(reply => reply.Body));
        await ShipsAsync(new(Assert.Single(await OwnOrdersAsync()).Id, request, 7.50m));
    }

    [Fact]
    public async Task One_reference_sent_twenty_times_at_once_makes_one_order()
    {
        var request = OrderOf(await NewSkuAsync(20)) with { Reference = Unique("ref") };

        var replies = await AtOnceAsync(20, _ => Api.PostAsync("orders", request));

        Assert.Single(replies, reply => reply.Status == HttpStatusCode.Created);
        Assert.Equal(19, replies.Count(reply => reply.Status == HttpStatusCode.OK));
        await ShipsAsync(new(Assert.Single(await OwnOrdersAsync()).Id, request, 7.50m));
    }

    [Fact]
    public async Task A_cancel_that_races_the_sandbox_carrier_leaves_each_order_wholly_shipped_or_wholly_undone()
    {
        var sku = await NewSkuAsync(30);

        var races = await AtOnceAsync(30, async index =>
        {
            var order = await PlaceAsync(OrderOf(sku));
            if (index % 2 == 0)
            {
                await Eventually.GetAsync(() => Api.OrderAsync(order.Id), seen => seen.Status != "placed");
            }

            return (Order: order, Cancel: (await CancelAsync(order)).Status);
        });

        Assert.All(races, race => Assert.True(race.Cancel is HttpStatusCode.Accepted or HttpStatusCode.Conflict, $"{race.Cancel}"));
        await AuditAsync([.. races.Select(race => race.Order with { MustShip = race.Cancel == HttpStatusCode.Conflict })]);
    }
}
