using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Orderflow.Chassis;

/// <summary>Lists what a service hears and which outside calls it makes.</summary>
public sealed class ServiceBuilder
{
    private readonly IServiceCollection _services;
    private readonly ServiceInfo _service;

    internal ServiceBuilder(IServiceCollection services, ServiceInfo service) => (_services, _service) = (services, service);

    /// <summary>Decides on each such event, given what the service holds about its order.</summary>
    public ServiceBuilder Observe<TEvent, TState>(Func<TState?, TEvent, Outcome<TState>> decide)
        where TEvent : class, IEvent
        where TState : OrderRow =>
        Observe<TEvent, TState>((state, fact, _) => decide(state, fact));

    /// <summary>The same, for a decision that reads other rows too.</summary>
    public ServiceBuilder Observe<TEvent, TState>(Func<TState?, TEvent, IRows, Outcome<TState>> decide)
        where TEvent : class, IEvent
        where TState : OrderRow
    {
        _service.Observations.Add(new Observation<TEvent>((rows, fact) =>
            rows.With<TState>(fact.OrderId, state => decide(state, fact, rows))));
        return this;
    }

    /// <summary>Decides on every event of every type, in its envelope.</summary>
    public ServiceBuilder ObserveEverything(Func<Envelope, Func<IRows, Outcome>> decision)
    {
        _service.Observations.Add(new EveryEvent(decision));
        return this;
    }

    /// <summary>At its first start, the service also gets the past events of the types that it hears, with no gap before the live ones.</summary>
    public ServiceBuilder WithHistory()
    {
        _service.IsLate = true;
        return this;
    }

    /// <summary>Decides on one kind of control message, such as <see cref="ObserverStarted"/>.</summary>
    public ServiceBuilder Attend<TMessage>(Func<IRows, TMessage, Outcome> decide) where TMessage : class
    {
        _service.Controls.Add(new Control<TMessage>(decide));
        return this;
    }

    /// <summary>Reports a gauge, looked up every ten seconds while metrics are exported.</summary>
    public ServiceBuilder Measure<TDb>(string name, string unit, Func<TDb, Task<int>> read) where TDb : ServiceDb
    {
        _service.Readings.Add(new(name, unit, async services => await read(services.GetRequiredService<TDb>())));
        return this;
    }

    /// <summary>Sees each outcome once it has committed. For metrics only: a crash skips it, and it must not throw.</summary>
    public ServiceBuilder AfterCommit(Action<Outcome> record)
    {
        _service.AfterCommit += record;
        return this;
    }

    /// <summary>Makes the outside calls of one kind, at most <paramref name="concurrency"/> at a time in each replica.</summary>
    public ServiceBuilder Perform<TIntent, TPerformer>(int concurrency = 128)
        where TIntent : Intent
        where TPerformer : class, IPerformer<TIntent>
    {
        _services.TryAddSingleton<TPerformer>();
        _services.AddHostedService(services =>
            ActivatorUtilities.CreateInstance<IntentRunner<TIntent>>(services, concurrency, services.GetRequiredService<TPerformer>()));
        return this;
    }
}
