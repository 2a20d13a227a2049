namespace Orderflow.Journal;

/// <summary>A <c>Refused</c> erasure has erased nothing, because its customer id may mean several people.</summary>
public enum ErasureStatus { Pending, Done, Refused }

/// <summary>
/// A pending erasure names the services or the open orders that it waits for. <c>NotReached</c> names the observers
/// that do not support erasure.
/// </summary>
public sealed record ErasureView(
    Guid Id,
    ErasureStatus Status,
    DateTimeOffset RequestedAt,
    DateTimeOffset? DoneAt,
    IReadOnlyList<string> WaitingFor,
    IReadOnlyList<Guid> OpenOrders,
    IReadOnlyList<Guid> Orders,
    IReadOnlyList<string> Confirmed,
    IReadOnlyList<string> NotReached,
    IReadOnlyList<string> OpenShopOrders,
    IReadOnlyList<string> AmbiguousStorefronts)
{
    public static ErasureView Of(Erasure erasure, IReadOnlyList<Observer> observers) => new(
        Id: erasure.OrderId,
        StatusOf(erasure),
        erasure.RequestedAt,
        erasure.DoneAt,
        erasure.WaitingFor(observers),
        erasure.OpenOrders,
        erasure.Orders ?? [],
        erasure.Confirmed,
        NotReached: erasure.UnreachedObservers(observers),
        OpenShopOrders: erasure.Delayed?.Delay.References ?? [],
        erasure.AmbiguousStorefronts ?? []);

    private static ErasureStatus StatusOf(Erasure erasure) => erasure switch
    {
        { DoneAt: null } => ErasureStatus.Pending,
        { AmbiguousStorefronts: null } => ErasureStatus.Done,
        _ => ErasureStatus.Refused,
    };
}
