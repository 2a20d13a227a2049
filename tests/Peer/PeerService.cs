using System.Text.Json;
using Npgsql;

namespace Orderflow.Peer;

/// <summary>One service's decisions, by the name of the event or the intent that calls for them.</summary>
internal sealed class PeerService
{
    private PeerService(string name, Func<WebApplicationBuilder, Task<NpgsqlDataSource>> addStorage) => (Name, AddStorageAsync) = (name, addStorage);

    public delegate Task<Func<IRows, Outcome>> Call(string intent, IServiceProvider services, CancellationToken cancellation);

    public string Name { get; }

    public Func<WebApplicationBuilder, Task<NpgsqlDataSource>> AddStorageAsync { get; }

    public Dictionary<string, Func<Envelope, Func<IRows, Outcome>>> Observations { get; } = [];

    public Dictionary<string, Call> Calls { get; } = [];

    public static PeerService On<TDb>(string name) where TDb : ServiceDb => new(name, StorageSetup.AddAsync<TDb>);

    public PeerService Observe<TEvent, TState>(Func<TState?, TEvent, Outcome<TState>> decide)
        where TEvent : IEvent
        where TState : OrderRow =>
        Observe<TEvent, TState>((state, fact, _) => decide(state, fact));

    public PeerService Observe<TEvent, TState>(Func<TState?, TEvent, IRows, Outcome<TState>> decide)
        where TEvent : IEvent
        where TState : OrderRow
    {
        Observations[EventTypes.NameOf(typeof(TEvent))] = heard =>
        {
            var fact = JsonSerializer.Deserialize<TEvent>(heard.Data, Json.Options)!;
            return rows => rows.With<TState>(fact.OrderId, state => decide(state, fact, rows));
        };
        return this;
    }

    public PeerService ObserveEverything(Func<Envelope, Func<IRows, Outcome>> decision)
    {
        foreach (var type in EventTypes.Contracts)
        {
            Observations[EventTypes.NameOf(type)] = decision;
        }

        return this;
    }

    public PeerService Perform<TIntent, TPerformer>()
        where TIntent : Intent
        where TPerformer : IPerformer<TIntent>
    {
        Calls[typeof(TIntent).Name] = (intent, services, cancellation) =>
            services.GetRequiredService<TPerformer>().PerformAsync(JsonSerializer.Deserialize<TIntent>(intent, Json.Options)!, cancellation);
        return this;
    }
}
