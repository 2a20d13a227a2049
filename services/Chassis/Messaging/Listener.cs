using MassTransit;

namespace Orderflow.Chassis;

/// <summary>Consumes the service's one durable queue. It starts after the writer and stops before it.</summary>
internal sealed class Listener(ServiceInfo service, IBusControl bus, IServiceProvider services, IConfiguration configuration) : IHostedService
{
    // Two of the writer's batches: one committing, one gathering.
    private const int Prefetch = 512;

    private HostReceiveEndpointHandle? _endpoint;

    public bool IsReady => _endpoint is { Ready.IsCompleted: true } && bus.CheckHealth().Status == BusHealthStatus.Healthy;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var seed in services.GetServices<ISeed>())
        {
            await services.GetRequiredService<Writer>().WriteAsync(seed.Plant, cancellationToken);
        }

        _endpoint = bus.ConnectReceiveEndpoint(service.Name, endpoint => Configure((IRabbitMqReceiveEndpointConfigurator)endpoint));
    }

    public Task StopAsync(CancellationToken cancellationToken) => _endpoint?.StopAsync(cancellationToken) ?? Task.CompletedTask;

    /// <summary>Declares the queue and its bindings without consuming: RabbitMQ drops what no queue is bound for.</summary>
    public async Task ProvisionAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit =>
        {
            rabbit.Connect(configuration);
            rabbit.DeployTopologyOnly = true;
            rabbit.ReceiveEndpoint(service.Name, Configure);
        }).DeployAsync(patience.Token);
    }

    private void Configure(IRabbitMqReceiveEndpointConfigurator endpoint)
    {
        endpoint.SetQuorumQueue();
        // RabbitMQ 4 drops a message at its 20th delivery, and 3.10 misreads -1 as "drop at the first".
        endpoint.SetQueueArgument("x-delivery-limit", int.MaxValue);
        endpoint.PrefetchCount = Prefetch;
        endpoint.PublishFaults = false;
        foreach (var observation in service.Observations)
        {
            observation.Attach(endpoint, services);
        }
    }
}
