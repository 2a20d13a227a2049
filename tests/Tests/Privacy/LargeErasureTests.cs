using Npgsql;
using Orderflow.Cli.Api;
using Orderflow.Harness;
using Orderflow.Tests.Observing;
using static Orderflow.Tests.Privacy.TwoShops;

namespace Orderflow.Tests.Privacy;

public sealed class LargeErasureTests(TwoShops shops) : TwoShopsTest(shops)
{
    private const int BatchSize = Orderflow.Orders.ErasureRunner.BatchSize;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_erasure_commits_in_batches_and_continues_after_a_kill_with_every_address_of_the_buyer()
    {
        // Only the first order has this address, so after the kill no order has it any more.
        var buyer = NewBuyer(NewCustomerId());
        var firstEmail = NewEmail();
        await Shops.MuteAsync(firstEmail);
        Guid[] first = await PlaceCancelledAsync(buyer with { Email = firstEmail }, count: 1);
        Guid[] orders = [.. first, .. await PlaceCancelledAsync(buyer, count: 2 * BatchSize)];

        // The lock stops the third batch.
        Guid erasure;
        await using (await LockAsync(orders[^1]))
        {
            erasure = await Shops.EraseAsync(new { customerId = $"{buyer.Id}" });
            await Eventually.GetAsync(() => Api.OrderAsync(orders[^2]), order => order.ErasedAt is not null);
            Assert.Equal("pending", (await Shops.ErasureAsync(erasure)).Status);
            await Shops.Stack["Orders"].KillAsync();
        }

        await Shops.Stack.StartAllAsync();

        Assert.Equal(orders, (await Shops.DoneAsync(erasure)).Orders);
        var erased = await Eventually.GetAsync(
            () => OrderErasedEventsAsync(erasure), events => events.Count >= orders.Length);
        Assert.Equal(orders, erased.Select(seen => seen.Subject).Order());
        var commits = erased.GroupBy(seen => (DateTimeOffset)seen.Data["erasedAt"]!).OrderBy(commit => commit.Key);
        Assert.Equal([BatchSize, BatchSize, 1], commits.Select(commit => commit.Count()));
        Assert.Empty(await Shops.FindInDumpsAsync(firstEmail, buyer.Email, buyer.LastName));
    }

    [Fact]
    public async Task An_erasure_that_has_begun_waits_for_a_new_return_before_it_erases_more()
    {
        var buyer = NewBuyer();
        var cancelled = await PlaceCancelledAsync(buyer, count: 6 * BatchSize);
        var shipped = await Shops.PlaceShippedAsync(buyer);

        // The lock stops the first batch. The return commits between two of the next five.
        Guid erasure;
        Task<Reply> opening;
        await using (var locking = await LockAsync(cancelled[0]))
        {
            erasure = await Shops.EraseAsync(new { email = buyer.Email });
            await Eventually.TrueAsync(() => IsBlockingAsync(locking));
            opening = Api.PostAsync($"orders/{shipped}/returns", new { lines = new[] { new LineUnits(0, 1) } });
        }

        var returnId = (await opening).Read<Return>().Id;
        await Eventually.GetAsync(() => Shops.ErasureAsync(erasure), seen => seen.OpenOrders.SequenceEqual([shipped]));
        Assert.NotNull((await Api.OrderAsync(cancelled[0])).ErasedAt);
        Assert.Null((await Api.OrderAsync(cancelled[^1])).ErasedAt);
        Assert.Equal(buyer.Email, (await Api.OrderAsync(shipped)).Customer!.Email);

        (await Api.PostAsync($"returns/{returnId}/cancel")).EnsureSuccess();
        var done = await Shops.DoneAsync(erasure);
        Assert.Equal(cancelled.Append(shipped), done.Orders);
    }

    private static async Task<bool> IsBlockingAsync(NpgsqlConnection locking)
    {
        const string Sql = "SELECT EXISTS (SELECT FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid)))";
        await using var query = new NpgsqlCommand(Sql, locking);
        return await query.ExecuteScalarAsync(Cancellation) is true;
    }

    /// <summary>Orders for an unknown SKU end by themselves. Returns their ids, oldest first.</summary>
    private async Task<Guid[]> PlaceCancelledAsync(FakeBuyer buyer, int count)
    {
        var request = NewOrder.Example(new Line("UNKNOWN", 1, 7.50m)) with
        {
            Customer = new(buyer.Email, buyer.LastName, buyer.Id == 0 ? null : $"{buyer.Id}"),
        };
        List<Order> placed = [];
        foreach (var requests in Enumerable.Repeat(request, count).Chunk(50))
        {
            placed.AddRange(await Task.WhenAll(requests.Select(each => Api.PlaceAsync(each))));
        }

        await Eventually.GetAsync(
            () => Api.ListAsync<Order>($"orders?email={buyer.Email}&status=cancelled"), ended => ended.Count == count);
        return [.. placed.Select(order => order.Id).Order()];
    }

    /// <summary>Locks the order's row until the connection is disposed.</summary>
    private async Task<NpgsqlConnection> LockAsync(Guid order)
    {
        var connection = new NpgsqlConnection($"{Shops.Stack.Databases["Orders"]};Pooling=false");
        await connection.OpenAsync(Cancellation);
        await connection.BeginTransactionAsync(Cancellation);
        await using var command = new NpgsqlCommand("SELECT FROM orders WHERE order_id = $1 FOR UPDATE", connection);
        command.Parameters.Add(new() { Value = order });
        await command.ExecuteNonQueryAsync(Cancellation);
        return connection;
    }

    private async Task<List<SeenEvent>> OrderErasedEventsAsync(Guid erasure)
    {
        var events = await Api.ListAsync<SeenEvent>("events?type=order.erased");
        return [.. events.Where(seen => (Guid?)seen.Data["erasureId"] == erasure)];
    }
}
