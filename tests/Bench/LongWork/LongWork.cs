using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Npgsql;

namespace Orderflow.Bench;

/// <summary>
/// The trial <c>long-work</c>: a lock and three bulk jobs, each with ordinary orders arriving beside it.
/// </summary>
internal sealed class LongWork(Durable system, bool isQuick)
{
    private const string RegularBuyer = "regular@example.com";

    // More than Inventory handles at once, so that they could take all of its places.
    private const int OrdersForLockedRow = 200;

    private static readonly TimeSpan LongestWork = TimeSpan.FromMinutes(15);

    private readonly int _recountRows = isQuick ? 20_000 : 200_000;
    private readonly int _erasedOrders = isQuick ? 2000 : 20_000;
    private readonly int _backorders = isQuick ? 500 : 5000;

    public static async Task<Interference[]> RunAsync(Arena arena)
    {
        var system = (Durable)await arena.StartAsync(Entrants.WithLongWork);
        return await new LongWork(system, arena.Pace.IsQuick).MeasureAllAsync(arena);
    }

    private async Task<Interference[]> MeasureAllAsync(Arena arena)
    {
        // Growth copies the first 200 orders, so they must be the regular buyer's.
        await system.BeginAsync();
        var firstOrders = await PostAsync(200, OrderOf(Shop.Sku(0)) with { Customer = new(RegularBuyer, "Regular") });
        await system.SettleAsync(firstOrders);
        await new Growth(system.Tables, arena.Servers).ToAsync(_erasedOrders);
        await WarmUp.RunAsync(new(Entrants.WithLongWork, system, Orders: 0));

        return
        [
            await Interference.MeasureAsync(system, "No other work", () => Task.Delay(TimeSpan.FromSeconds(10))),
            await WithLockedRowAsync(),
            await DuringRecountAsync(),
            await DuringErasureAsync(),
            await WhileFillingBackordersAsync(),
        ];
    }

    private async Task<Interference> WithLockedRowAsync()
    {
        await SendAsync(HttpMethod.Put, "Inventory", "stock/LOCKED", JsonContent.Create(new { onHand = 1000 }));
        await using var holder = new NpgsqlConnection($"{system.Stack.Databases["Inventory"]};Pooling=false");
        await holder.OpenAsync();
        await using var takeLock =
            new NpgsqlCommand("BEGIN; SELECT FROM stock WHERE sku = 'LOCKED' FOR UPDATE", holder);
        await takeLock.ExecuteNonQueryAsync();

        var name = $"One stock row locked, and {OrdersForLockedRow} orders for it";
        var measured = await Interference.MeasureAsync(system, name, async () =>
        {
            await PostSlowlyAsync(OrdersForLockedRow, OrderOf("LOCKED"), TimeSpan.FromMilliseconds(50));
            await Task.Delay(TimeSpan.FromSeconds(10));
        });

        await holder.CloseAsync();
        await UntilAsync("Inventory", $"SELECT on_hand = {1000 - OrdersForLockedRow} FROM stock WHERE sku = 'LOCKED'");
        return measured;
    }

    private async Task<Interference> DuringRecountAsync()
    {
        await ImportAsync(count: 1000);
        var name = $"A recount of {_recountRows:N0} SKUs, and orders for one of them";
        var measured = await Interference.MeasureAsync(system, name, async () =>
        {
            var import = ImportAsync(count: 2000);
            while (await Task.WhenAny(import, Task.Delay(500)) != import)
            {
                await PostAsync(1, OrderOf("RECOUNT-0"));
            }

            await import;
        });

        await UntilAsync("Inventory", $"SELECT count(*) >= {_recountRows - 1} FROM stock WHERE on_hand = 2000");
        return measured;
    }

    private async Task<Interference> DuringErasureAsync()
    {
        var measured = await Interference.MeasureAsync(system, $"An erasure of {_erasedOrders:N0} orders", async () =>
        {
            var request = JsonContent.Create(new { email = RegularBuyer });
            var id = (await SendAsync(HttpMethod.Post, "Journal", "erasures", request))["id"];
            await Eventually.GetAsync(
                () => SendAsync(HttpMethod.Get, "Journal", $"erasures/{id}", null),
                erasure => (string?)erasure["status"] == "done",
                LongestWork);
        });

        await UntilAsync("Shipping", $"SELECT count(*) > {_erasedOrders} FROM chassis_erased WHERE NOT is_due");
        return measured;
    }

    private async Task<Interference> WhileFillingBackordersAsync()
    {
        var soldOut = JsonContent.Create(new { onHand = 0, backorder = true });
        await SendAsync(HttpMethod.Put, "Inventory", "stock/LATE", soldOut);
        await PostAsync(_backorders, OrderOf("LATE"));
        await UntilAsync("Inventory", $"SELECT backordered = {_backorders} FROM stock WHERE sku = 'LATE'");
        await UntilAsync("Orders", "SELECT count(*) = 0 FROM orders WHERE status = 'Placed'");

        return await Interference.MeasureAsync(system, $"Filling {_backorders:N0} backorders", async () =>
        {
            var delivered = JsonContent.Create(new { onHand = _backorders });
            await SendAsync(HttpMethod.Put, "Inventory", "stock/LATE", delivered);
            await UntilAsync("Inventory", "SELECT on_hand = 0 FROM stock WHERE sku = 'LATE'");
        });
    }

    private static NewOrder OrderOf(string sku) => NewOrder.Example(new Line(sku, Quantity: 1, UnitPrice: 5));

    private async Task<AcceptedOrder[]> PostAsync(int count, NewOrder order)
    {
        var planned = new Planned(order, JsonSerializer.SerializeToUtf8Bytes(order, OrderflowClient.Json), false);
        var accepted = new AcceptedOrder[count];
        var clients = new ParallelOptions { MaxDegreeOfParallelism = 32 };
        await Parallel.ForAsync(0, count, clients, async (index, _) =>
            accepted[index] = await system.PostAsync(planned));
        return accepted;
    }

    private async Task PostSlowlyAsync(int count, NewOrder order, TimeSpan interval)
    {
        for (var posted = 0; posted < count; posted++)
        {
            await Task.WhenAll(PostAsync(1, order), Task.Delay(interval));
        }
    }

    private Task<JsonNode> ImportAsync(int count)
    {
        var rows = Enumerable.Range(0, _recountRows).Select(number => $"RECOUNT-{number},{count}\n");
        var file = new StringContent($"sku,on hand\n{string.Concat(rows)}", Encoding.UTF8, "text/csv");
        return SendAsync(HttpMethod.Post, "Inventory", "stock/imports", file);
    }

    private async Task<JsonNode> SendAsync(HttpMethod method, string service, string path, HttpContent? body)
    {
        using var request = new HttpRequestMessage(method, $"{system.Stack[service].Url}/{path}") { Content = body };
        using var reply = await system.Http.SendAsync(request);
        var text = await reply.Content.ReadAsStringAsync();
        return reply.IsSuccessStatusCode
            ? JsonNode.Parse(text)!
            : throw new InvalidOperationException($"{method} /{path} answered {(int)reply.StatusCode}: {text}");
    }

    private Task UntilAsync(string service, string condition) => Eventually.TrueAsync(
        () => system.Tables.ScalarAsync<bool>(service, condition), TimeSpan.FromMinutes(5), condition);
}
