namespace Orderflow.Chassis;

/// <summary>Where a service keeps personal data, and the filters that keep erased data from coming back.</summary>
internal sealed class PersonalRules
{
    private readonly Dictionary<Type, Func<Row, Guid, Row>> _ofOrders = [];

    public List<Func<IServiceProvider, IPersonalStore>> Stores { get; } = [];

    /// <summary>Wakes the <see cref="Eraser"/>.</summary>
    public WakeSignal ErasureIsDue { get; } = new();

    /// <summary>Makes the service handle and confirm erasures. Called when a service says where its data is.</summary>
    public void Enable(IServiceCollection services, MessageHandlers handlers, WriterHooks hooks)
    {
        if (handlers.ConfirmsErasures)
        {
            return;
        }

        handlers.ConfirmsErasures = true;
        handlers.AddEvent<OrderErased>(ErasedOrder.Handle);
        handlers.AddEvent<BuyerErased>(ErasedOrder.Handle);
        hooks.FeatureSteps.Add(FilterOutcome);
        hooks.AfterCommit.Add(WakeEraser);
        services.AddHostedService<Eraser>();
    }

    public void AddOrderRows<T>(Func<T, T> forget) where T : Row
    {
        var orderId = typeof(T).GetProperty(nameof(OrderRow.OrderId))
            ?? throw new NotSupportedException(
                $"{typeof(T).Name} has no OrderId, so Erase needs a query that finds a buyer's rows.");
        _ofOrders[typeof(T)] = (row, erased) => erased.Equals(orderId.GetValue(row)) ? forget((T)row) : row;
    }

    /// <summary>Blanks an event about an erased order before the service's decision sees it.</summary>
    public TEvent FilterEvent<TEvent>(TEvent received, IRows rows) where TEvent : IEvent
    {
        // The event that reports an erasure has to say whose it is.
        var mayNeedErasing = Stores.Count > 0 && received is not BuyerErased && PersonalFields.AreIn(typeof(TEvent));
        return mayNeedErasing && rows.IsErased(received.OrderId) ? PersonalData.Erase(received) : received;
    }

    /// <summary>The same for a service that handles every event, in its envelope.</summary>
    public static Func<IRows, Outcome> FilterEnvelope(Envelope envelope, Func<Envelope, Func<IRows, Outcome>> decision)
    {
        var decide = decision(envelope);
        return rows => envelope.MayHavePersonalData() && rows.IsErased(envelope.OrderId)
            ? decision(envelope.WithoutPersonalData())(rows)
            : decide(rows);
    }

    /// <summary>Blanks an outcome about an erased order, such as the answer to a call that was under way.</summary>
    private Outcome FilterOutcome(Work work, IRows rows)
    {
        var outcome = work.Outcome;
        if (_ofOrders.Count == 0 || work.KnownOrder is not { } erased || !rows.IsErased(erased))
        {
            return outcome;
        }

        Row EraseRow(Row row) => _ofOrders.TryGetValue(row.GetType(), out var forget) ? forget(row, erased) : row;
        return outcome with
        {
            Rows = [.. outcome.Rows.Select(EraseRow)],
            Events = [.. outcome.Events.Select(made => made.OrderId == erased ? PersonalData.Erase(made) : made)],
            Intents = [.. outcome.Intents.Select(call => call.OrderId == erased ? PersonalData.Erase(call) : call)],
        };
    }

    private void WakeEraser(Outcome committed)
    {
        if (committed.Rows is [ErasedOrder { IsDue: true }, ..])
        {
            ErasureIsDue.Wake();
        }
    }
}
