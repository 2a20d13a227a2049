namespace Orderflow.Chassis;

/// <summary>A lock that another transaction holds, and that a decision needs.</summary>
/// <param name="Target">What is locked, in words for an operator.</param>
/// <param name="Transaction">The id of the transaction that holds it, which tells one lock from the next.</param>
/// <param name="Process">The PostgreSQL process of that transaction, if it could be found.</param>
internal sealed record DatabaseLock(string Target, string Transaction, int? Process)
{
    /// <summary>PostgreSQL reports a timeout on such a lock without saying which lock it was.</summary>
    public static DatabaseLock NotOnARow { get; } =
        new("a whole table, or a key that another transaction is adding", Transaction: "", Process: null);
}
