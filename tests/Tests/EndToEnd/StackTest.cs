using System.Text;
using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

/// <summary>A test that acts as a shop would. It has SKUs and a buyer of its own, so that it can share a stack.</summary>
public abstract class StackTest(Func<Task<Stack>> stack) : IAsyncLifetime
{
    private readonly Dictionary<string, long> _unitsIn = [];

    protected Stack Stack { get; private set; } = null!;

    protected OrderflowClient Api => Stack.Api;

    protected string Email { get; } = $"{Unique("buyer")}@example.com";

    public virtual async ValueTask InitializeAsync() => Stack = await stack();

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    protected static string Unique(string prefix) => $"{prefix}-{Guid.NewGuid().ToString("N")[..10]}";

    protected static Task<T[]> AtOnceAsync<T>(int times, Func<int, Task<T>> action) => Task.WhenAll(Enumerable.Range(0, times).Select(action));

    protected async Task<string> NewSkuAsync(int onHand, string prefix = "SKU")
    {
        var sku = Unique(prefix);
        await Api.PutStockAsync(sku, onHand);
        _unitsIn[sku] = onHand;
        return sku;
    }

    protected NewOrder OrderOf(params Line[] lines) => NewOrder.Example(lines) with { Customer = new(Email, "Example Buyer") };

    protected NewOrder OrderOf(string sku, int quantity = 1, string token = "pm_card_visa") =>
        OrderOf(new Line(sku, quantity, 7.50m)) with { Payment = new(token) };

    protected async Task<AcceptedOrder> PlaceAsync(NewOrder request, string? idempotencyKey = null)
    {
        var order = await Api.PlaceAsync(request, idempotencyKey);
        return new AcceptedOrder(order.Id, request, order.Total, MustShip: false);
    }

    /// <summary>An order that came from a file, as the audit should expect it.</summary>
    protected async Task<AcceptedOrder> ImportedAsync(string reference, NewOrder expected, decimal total) => new(
        Assert.Single(await Api.ListAsync<Order>($"orders?reference={Uri.EscapeDataString(reference)}")).Id, expected with { Reference = reference }, total);

    protected Task<Reply> UploadAsync(string path, string file, string? key = null) => UploadAsync(path, new ByteArrayContent(Encoding.UTF8.GetBytes(file)), key);

    protected Task<Reply> UploadAsync(string path, HttpContent content, string? key = null) => SendAsync(HttpMethod.Post, path, content, ("Idempotency-Key", key));

    protected async Task<Reply> SendAsync(HttpMethod method, string path, HttpContent content, params (string Name, string? Value)[] headers)
    {
        using var http = TestBed.AdminClient(Api.Address);
        using var request = new HttpRequestMessage(method, path) { Content = content, Headers = { ExpectContinue = true } };
        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            request.Headers.Add(name, value);
        }

        using var response = await http.SendAsync(request);
        return new(path, response.StatusCode, await response.Content.ReadAsStringAsync(), null, null);
    }

    protected async Task ExecuteAsync(string service, string sql)
    {
        await using var database = Npgsql.NpgsqlDataSource.Create(Stack.Databases[service]);
        await database.CreateCommand(sql).ExecuteNonQueryAsync();
    }

    protected Task<Order> ReachesAsync(AcceptedOrder order, string status) =>
        Eventually.GetAsync(() => Api.OrderAsync(order.Id), seen => seen.Status == status, condition: $"order {order.Id} to be {status}");

    protected Task<Reply> CancelAsync(AcceptedOrder order) => Api.PostAsync($"orders/{order.Id}/cancel");

    protected Task<IReadOnlyList<Order>> OwnOrdersAsync() => Api.ListAsync<Order>($"orders?email={Uri.EscapeDataString(Email)}");

    /// <summary>Waits until every service is done with the orders, and audits them and this test's stock.</summary>
    protected async Task<OrderRecords[]> AuditAsync(params AcceptedOrder[] orders)
    {
        var books = await Settlement.WaitAsync(Api, [.. orders.Select(order => order.Id)], Eventually.Patience);
        var expected = new Expectations(orders, _unitsIn);
        List<Finding> findings = [.. Auditor.Check(books, expected), .. await MovementAudit.CheckAsync(Api, books, expected)];
        Assert.True(findings.Count == 0, string.Join('\n', findings));
        var files = books.ByOrder();
        return [.. orders.Select(order => files[order.Id])];
    }

    protected async Task<OrderRecords> ShipsAsync(AcceptedOrder order) => (await AuditAsync(order with { MustShip = true }))[0];

    protected async Task<OrderRecords> IsCancelledAsync(AcceptedOrder order, string reason)
    {
        var file = (await AuditAsync(order))[0];
        Assert.Equal(("cancelled", reason), (file.Order.Status, file.Order.CancellationReason));
        return file;
    }
}

public abstract class SharedStackTest(TestBed bed) : StackTest(bed.StackAsync);
