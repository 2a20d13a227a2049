using MassTransit;

namespace Orderflow.Chassis;

/// <summary>
/// Owns the two MassTransit buses, and can replace them with new ones. It does not use <c>AddMassTransit</c>, which
/// cannot replace a bus and which adds the vendor's usage telemetry.
/// </summary>
internal sealed class BusHost(IConfiguration configuration, ILoggerFactory logs) : IHostedService, IDisposable
{
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(3);

    // This limit is for a bus that ignores the cancellation at StopTimeout.
    private static readonly TimeSpan AbandonAfter = TimeSpan.FromSeconds(5);

    private CancellationTokenSource _replaced = new();
    private Buses? _buses;

    /// <summary>The bus that consumes.</summary>
    public IBusControl Bus => Started.Consumer;

    /// <summary>
    /// The bus that publishes. It has its own connection, because during a memory or disk alarm RabbitMQ stops reading
    /// from a connection that publishes. RabbitMQ would then miss the consumer's acknowledgements.
    /// </summary>
    public IBusControl Sender => Started.Sender;

    /// <summary>Cancelled when the current buses are replaced. Read this before you read <see cref="Bus"/>.</summary>
    public CancellationToken Replaced => _replaced.Token;

    private Buses Started => _buses ?? throw new InvalidOperationException("The service has not started.");

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _buses = StartBuses(Replaced);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) =>
        _buses is null ? Task.CompletedTask : StopBusesAsync(_buses, _replaced);

    /// <summary>No message is lost: what the old buses had not acknowledged or confirmed is sent again.</summary>
    public Task ReplaceAsync()
    {
        var oldBuses = Started;
        var oldReplaced = _replaced;
        var newReplaced = new CancellationTokenSource();
        _buses = StartBuses(newReplaced.Token);
        _replaced = newReplaced;
        return StopBusesAsync(oldBuses, oldReplaced);
    }

    public void Dispose() => _replaced.Dispose();

    private static async Task StopBusesAsync(Buses buses, CancellationTokenSource replaced)
    {
        await replaced.CancelAsync();
        using var timeout = new CancellationTokenSource(StopTimeout);
        var stopping = Task.WhenAll(buses.Consumer.StopAsync(timeout.Token), buses.Sender.StopAsync(timeout.Token));
        await stopping.WaitAsync(AbandonAfter).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Buses StartBuses(CancellationToken replaced) => new(StartBus(replaced), StartBus(replaced));

    private IBusControl StartBus(CancellationToken replaced)
    {
        LogContext.ConfigureCurrentLogContext(logs);
        var bus = MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Connect(configuration));

        // This task ends only once the broker answers. It is not awaited, since a service also runs without a broker.
        _ = bus.StartAsync(replaced);
        return bus;
    }

    private sealed record Buses(IBusControl Consumer, IBusControl Sender);
}
