using MassTransit;

namespace Orderflow.Chassis;

/// <summary>
/// Owns the MassTransit bus, and can swap it for a new one. It is built by hand, not by <c>AddMassTransit</c>,
/// which allows no such swap and which brings the vendor's usage telemetry.
/// </summary>
internal sealed class BusKeeper(IConfiguration configuration, ILoggerFactory logs) : IHostedService, IDisposable
{
    private CancellationTokenSource _retired = new();
    private IBusControl? _bus;

    public IBusControl Bus => _bus ?? throw new InvalidOperationException("The service has not started.");

    /// <summary>Cancelled when the present bus is swapped. Read it before <see cref="Bus"/>.</summary>
    public CancellationToken Retired => _retired.Token;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        LogContext.ConfigureCurrentLogContext(logs);
        var bus = MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Connect(configuration));
        // With no endpoint yet this opens no connection, so it does not wait for the broker.
        await bus.StartAsync(cancellationToken);
        _bus = bus;
    }

    public Task StopAsync(CancellationToken cancellationToken) => _bus is null ? Task.CompletedTask : AbandonAsync(_bus);

    /// <summary>What the old bus had in hand was never acknowledged or confirmed, so it comes again.</summary>
    public async Task SwapAsync(CancellationToken cancellation)
    {
        var old = Bus;
        await StartAsync(cancellation);
        await Interlocked.Exchange(ref _retired, new()).CancelAsync();
        await AbandonAsync(old);
    }

    public void Dispose() => _retired.Dispose();

    private static async Task AbandonAsync(IBusControl bus)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        await bus.StopAsync(patience.Token).WaitAsync(TimeSpan.FromSeconds(5)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
