namespace Orderflow.Shipping;

/// <summary>
/// Overloads of <c>Observe</c> for the rules that depend on the <see cref="DispatchMode"/>. A rule is a pure function,
/// so it gets that setting as an argument.
/// </summary>
public static class ObserveWithDispatchMode
{
    public static ServiceBuilder Observe<TEvent, TRow>(
        this ServiceBuilder service, Func<TRow?, TEvent, DispatchMode, Outcome<TRow>> rule, DispatchMode mode)
        where TEvent : class, IEvent
        where TRow : OrderRow =>
        service.Observe<TEvent, TRow>((row, received) => rule(row, received, mode));

    public static ServiceBuilder Observe<TEvent, TRow>(
        this ServiceBuilder service, Func<TRow?, TEvent, DispatchMode, IRows, Outcome<TRow>> rule, DispatchMode mode)
        where TEvent : class, IEvent
        where TRow : OrderRow =>
        service.Observe<TEvent, TRow>((row, received, rows) => rule(row, received, mode, rows));
}
