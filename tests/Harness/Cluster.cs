namespace Orderflow.Harness;

/// <summary>Three RabbitMQ nodes as plain processes. The last one to join comes first in the address.</summary>
public sealed class Cluster : IAsyncDisposable
{
    private readonly Cleanup _cleanup = new();

    private Cluster()
    {
        var founder = _cleanup.Own(new PrivateServer("rabbitmq"));
        var second = _cleanup.Own(new PrivateServer("rabbitmq", founder));
        Nodes = [_cleanup.Own(new PrivateServer("rabbitmq", founder)), second, founder];
    }

    public IReadOnlyList<IServer> Nodes { get; }

    public string Address => string.Join(',', Nodes.Select(node => $"amqp://{Servers.Login}:{Servers.Login}@127.0.0.1:{node.Port}/"));

    public static async Task<Cluster> StartAsync()
    {
        var cluster = new Cluster();
        foreach (var node in cluster.Nodes.Reverse())
        {
            await node.StartAsync();
        }

        await cluster.Nodes[0].RabbitmqctlAsync("await_online_nodes", "3", "--timeout", "60");
        return cluster;
    }

    public ValueTask DisposeAsync() => _cleanup.DisposeAsync();
}
