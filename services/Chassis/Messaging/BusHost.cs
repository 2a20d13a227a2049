using MassTransit;

namespace Orderflow.Chassis;

/// <summary>
/// Owns the MassTransit bus, and can swap it for a new one. It is built by hand, not by <c>AddMassTransit</c>,
/// which allows no such swap and which brings the vendor's usage telemetry.
/// </summary>
internal sealed class BusHost(IConfiguration configuration, ILoggerFactory logs) : IHostedService, IDisposable
{
    private CancellationTokenSource _retired = new();
    private IBusControl? _bus;

    public IBusControl Bus => _bus ?? throw new InvalidOperationException("The service has not started.");

    /// <summary>Cancelled when the present bus is swapped. Read it before <see cref="Bus"/>.</summary>
    public CancellationToken Retired => _retired.Token;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _bus = Launch(Retired);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => _bus is null ? Task.CompletedTask : AbandonAsync(_bus, _retired);

    /// <summary>What the old bus had in hand was never acknowledged or confirmed, so it comes again.</summary>
    public Task SwapAsync()
    {
        var (old, oldLife, life) = (Bus, _retired, new CancellationTokenSource());
        _bus = Launch(life.Token);
        _retired = life;
        return AbandonAsync(old, oldLife);
    }

    public void Dispose() => _retired.Dispose();

    private static async Task AbandonAsync(IBusControl bus, CancellationTokenSource life)
    {
        await life.CancelAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        await bus.StopAsync(patience.Token).WaitAsync(TimeSpan.FromSeconds(5)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private IBusControl Launch(CancellationToken retired)
    {
        LogContext.ConfigureCurrentLogContext(logs);
        var bus = MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Connect(configuration));
        // Not awaited: it ends only once the broker answers, and the service takes requests without one.
        _ = bus.StartAsync(retired);
        return bus;
    }
}
