namespace Orderflow.Chassis;

/// <summary>
/// An outside call that a decision wants made. It is stored with the decision, made after the commit, and retried until
/// it has an answer. It is stored as JSON under its type's name, so renaming it needs a migration.
/// </summary>
public abstract record Intent(Guid OrderId)
{
    /// <summary>How long to wait before the first attempt.</summary>
    protected internal virtual TimeSpan Delay => TimeSpan.Zero;

    /// <summary>The decision that records this call's answer in its order's row.</summary>
    public Func<IRows, Outcome> Answer<T>(Func<T, Outcome> record) where T : OrderRow =>
        Answer<T>((row, _) => record(row));

    /// <summary>Records the answer with a decision that reads other rows too.</summary>
    public Func<IRows, Outcome> Answer<T>(Func<T, IRows, Outcome> record) where T : OrderRow =>
        rows => rows.With<T>(OrderId, row => row is null
            ? throw new InvalidOperationException($"The order {OrderId} has no {typeof(T).Name}.")
            : record(row, rows));
}

/// <summary>Makes one kind of outside call. A crash repeats the call, so it needs a stable idempotency key.</summary>
public interface IPerformer<in TIntent> where TIntent : Intent
{
    /// <summary>
    /// Makes the call, and returns the decision that records its answer. If this method throws, the call is retried.
    /// If the returned decision throws, the call is parked and not made again.
    /// </summary>
    Task<Func<IRows, Outcome>> PerformAsync(TIntent intent, CancellationToken cancellation);
}
