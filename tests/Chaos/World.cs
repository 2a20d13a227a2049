namespace Orderflow.Chaos;

internal enum Layout { OneReplica, TwoReplicas, Cluster, Overload, SmallDisk, Calm, Storefronts }

/// <summary>A running system that several scenarios use in turn, with what has gone into it so far.</summary>
internal sealed class World(Servers servers) : IAsyncDisposable
{
    public Servers Servers => servers;

    public Proxy ToPostgres { get; } = new(servers.Postgres.Port);

    public Proxy ToBroker { get; } = new(servers.RabbitMq.Port);

    public Subscriber Subscriber { get; } = new();

    public Cluster? Cluster { get; private set; }

    public SmallDisk? Disk { get; private init; }

    public Stack Stack { get; private set; } = null!;

    public OrderflowClient Api => Stack.Api;

    public List<AcceptedOrder> Accepted { get; } = [];

    public Dictionary<string, long> UnitsIn { get; } = [];

    /// <summary>How far the history has been audited.</summary>
    public string? Cursor { get; set; }

    public static async Task<World> StartAsync(Servers servers, Layout layout, string name)
    {
        var disk = layout == Layout.SmallDisk ? await SmallDisk.MountAsync() : null;
        var world = new World(disk?.Servers ?? servers) { Disk = disk, Cluster = layout == Layout.Cluster ? await Cluster.StartAsync() : null };
        world.Stack = await Stack.StartAsync(world.Servers, new(name)
        {
            Settings =
            {
                ["DOTNET_GCHeapHardLimit"] = "0x10000000",
                ["Journal__LateAfter"] = layout == Layout.Overload ? "" : "00:00:20",
                ["Stalls__After"] = layout == Layout.SmallDisk ? "00:00:10" : "",
                ["Webhooks__AllowedPrivateHosts"] = "127.0.0.1",
                ["Notifications__Smtp__Connections"] = layout == Layout.Overload ? "16" : "",
            },
            WithStorefronts = layout == Layout.Storefronts,
            ServiceSettings = { [Stack.Storefronts] = new() { ["Storefronts__PollInterval"] = "00:00:05", ["Storefronts__ListingDelay"] = "00:00:02" } },
            Replicas = Stack.Services.ToDictionary(service => service, _ => layout == Layout.TwoReplicas ? 2 : 1),
            Broker = world.Cluster?.Address,
            Route = direct => layout == Layout.OneReplica ? world.ToBroker.Route(world.ToPostgres.Route(direct)) : direct,
        });
        await world.Stack.StartAllAsync();
        (await world.Api.PostAsync("subscriptions", new { url = await world.Subscriber.StartAsync(), from = "beginning", payload = "thin" })).EnsureSuccess();
        return world;
    }

    public async Task<string> StockAsync(string sku, long units)
    {
        await Api.PutStockAsync(sku, units);
        UnitsIn[sku] = units;
        return sku;
    }

    public async ValueTask DisposeAsync()
    {
        await Stack.DisposeAsync();
        await Subscriber.DisposeAsync();
        ToPostgres.Dispose();
        ToBroker.Dispose();
        await (Cluster?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (Disk?.DisposeAsync() ?? ValueTask.CompletedTask);
    }
}
