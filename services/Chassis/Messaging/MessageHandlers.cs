namespace Orderflow.Chassis;

/// <summary>The events and the control messages that a service handles.</summary>
internal sealed class MessageHandlers(ServiceInfo service)
{
    private readonly List<string> _eventTypes = [];
    private readonly List<Action<EventEndpoint>> _eventHandlers = [];
    private readonly List<Action<ControlEndpoint>> _controlHandlers = [];

    /// <summary>Null unless the service handles every event, of whatever type.</summary>
    public Func<Envelope, Func<IRows, Outcome>>? EveryEvent { get; private set; }

    /// <summary>True for an observer that asks for the past events at its first start.</summary>
    public bool StartsFromHistory { get; set; }

    public bool ConfirmsErasures { get; set; }

    /// <summary>True for the Journal, which answers the other services' requests for the history.</summary>
    public bool KeepsHistory { get; private set; }

    public bool ReadsBundles => service.Name == Bundles.Reader;

    public void AddEvent<TEvent>(Func<IRows, TEvent, Outcome> decide) where TEvent : class, IEvent
    {
        _eventTypes.Add(EventTypes.NameOf(typeof(TEvent)));
        _eventHandlers.Add(endpoint => endpoint.Handle(decide));
    }

    public void AddEveryEvent(Func<Envelope, Func<IRows, Outcome>> decision)
    {
        EveryEvent = decision;
        _eventHandlers.Add(endpoint => endpoint.HandleEveryEvent(decision));
    }

    /// <summary>Makes one decision for each such control message, whoever publishes it.</summary>
    public void AddControl<TMessage>(Func<IRows, TMessage, Outcome> decide) where TMessage : class
    {
        KeepsHistory |= typeof(TMessage) == typeof(StoriesWanted);
        _controlHandlers.Add(endpoint => endpoint.Handle<TMessage>(
            (message, writer, cancellation) => writer.HousekeepAsync(rows => decide(rows, message), cancellation),
            isPublished: true));
    }

    /// <summary>Handles a control message that is sent to this service alone.</summary>
    public void AddReply<TMessage>(Func<TMessage, Writer, CancellationToken, Task> handle) where TMessage : class =>
        _controlHandlers.Add(endpoint => endpoint.Handle(handle, isPublished: false));

    public void AttachTo(EventEndpoint endpoint) => _eventHandlers.ForEach(attach => attach(endpoint));

    public void AttachTo(ControlEndpoint endpoint) => _controlHandlers.ForEach(attach => attach(endpoint));

    /// <summary>The message with which a replica tells the Journal what it handles.</summary>
    public ObserverStarted StartedMessage(bool wantsHistory, DateTimeOffset now)
    {
        string[] types = EveryEvent is null ? [.. _eventTypes.Distinct()] : ["*"];
        return new(service.Name, types, IsLate: StartsFromHistory, wantsHistory, now)
        {
            ConfirmsErasures = ConfirmsErasures,
        };
    }
}
