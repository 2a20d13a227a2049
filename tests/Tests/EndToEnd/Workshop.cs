using Orderflow.Cli.Api;
using Orderflow.Cli.Audit;
using Orderflow.Harness;

namespace Orderflow.Tests.EndToEnd;

/// <summary>The second stack, where the warehouse dispatches by hand. Its tests run one at a time, so they may stop services.</summary>
public sealed class Workshop(TestBed bed) : IAsyncDisposable
{
    private readonly Lazy<Task<Opening>> _opening = new(() => Task.Run(() => OpenAsync(bed)));

    public async Task<Stack> StackAsync() => (await _opening.Value).Stack;

    /// <summary>Billing has never run only once in a stack's life, so the opening places an order then, whichever test comes first.</summary>
    public Task<Opening> OpeningAsync() => _opening.Value;

    public async ValueTask DisposeAsync() => await TestBed.DisposeIfStartedAsync(_opening);

    private static async Task<Opening> OpenAsync(TestBed bed)
    {
        var stack = await Stack.StartAsync(await bed.ServersAsync(), new("workshop")
        {
            Settings = { ["Shipping__Dispatch"] = "manual", ["Notifications__Sms__Provider"] = "sandbox", ["Webhooks__AllowedPrivateHosts"] = "127.0.0.1" },
            NotStarted = ["Billing"],
        });
        try
        {
            var api = stack.Api;
            await Eventually.GetAsync(() => api.PutAsync("stock/FIRST", new { onHand = 5 }), reply => reply.Succeeded);
            var request = NewOrder.Example(new Line("FIRST", 2, 7.50m));
            var id = (await Eventually.GetAsync(() => api.PlaceAsync(request, "first"), order => order is not null)).Id;
            await Eventually.GetAsync(() => api.ReservationAsync(id), reservation => reservation is not null);
            return new(stack, new AcceptedOrder(id, request, 15m), (await api.OrderAsync(id)).Status, await api.StockAsync("FIRST"));
        }
        catch
        {
            await stack.DisposeAsync();
            throw;
        }
    }

    public sealed record Opening(Stack Stack, AcceptedOrder Order, string StatusBeforeBilling, StockLevel StockBeforeBilling) : IAsyncDisposable
    {
        public ValueTask DisposeAsync() => Stack.DisposeAsync();
    }
}

[CollectionDefinition(nameof(Workshop))]
public sealed class WorkshopDefinition : ICollectionFixture<Workshop>;

[Collection(nameof(Workshop))]
public abstract class WorkshopTest(Workshop workshop) : StackTest(workshop.StackAsync)
{
    protected Workshop Workshop => workshop;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Stack.StartAllAsync();
    }

    protected Task ReadyToDispatchAsync(AcceptedOrder order) =>
        Eventually.GetAsync(() => Api.ShipmentAsync(order.Id), shipment => shipment?.Status == "ready");

    protected Task<Reply> DispatchAsync(AcceptedOrder order) =>
        Api.PostAsync($"shipments/{order.Id}/dispatch", new { carrier = "Example Post", trackingNumber = "EX-1042" });

    protected async Task<OrderRecords> DispatchAndAuditAsync(AcceptedOrder order)
    {
        await ReadyToDispatchAsync(order);
        (await DispatchAsync(order)).EnsureSuccess();
        return await ShipsAsync(order);
    }
}
