using Microsoft.EntityFrameworkCore;

namespace Orderflow.Chassis;

/// <summary>One place where a service keeps buyers' data, in its database or outside it.</summary>
public interface IPersonalStore
{
    /// <summary>Its heading in an export.</summary>
    string Name { get; }

    /// <summary>The erasure is confirmed only after this has succeeded. It may be called more than once.</summary>
    Task EraseAsync(Buyer buyer, CancellationToken cancellation);

    Task<IReadOnlyList<object>> ExportAsync(Buyer buyer, CancellationToken cancellation);
}

/// <summary>One table as a store of personal data.</summary>
/// <param name="find">Finds a buyer's rows. Without it, they are found by their <c>OrderId</c>.</param>
internal sealed class RowStore<T>(
    Database database,
    Writer writer,
    Func<ServiceDb, Buyer, IQueryable<T>>? find,
    Func<T, IRows, Outcome> forget) : IPersonalStore
    where T : Row
{
    public string Name => database.MapOf(typeof(T)).Name;

    public async Task EraseAsync(Buyer buyer, CancellationToken cancellation)
    {
        var found = await FindAsync(buyer, cancellation);
        await Task.WhenAll(found.Select(row => writer.WriteAsync(rows => Erase(row.Key, rows), cancellation)));
    }

    public async Task<IReadOnlyList<object>> ExportAsync(Buyer buyer, CancellationToken cancellation) =>
        [.. (await FindAsync(buyer, cancellation)).Select(database.MapOf(typeof(T)).PublicValuesOf)];

    private Outcome Erase(object key, IRows rows) =>
        rows.With<T>(key, row => row is null ? Outcome.Nothing : forget(row, rows));

    private async Task<List<T>> FindAsync(Buyer buyer, CancellationToken cancellation)
    {
        if (find is null)
        {
            await using var session = await database.OpenSessionAsync();
            return await database.MapOf(typeof(T)).OfOrdersAsync<T>(session, buyer.OrderIds);
        }

        await using var db = database.Open();
        return await find(db, buyer).ToListAsync(cancellation);
    }
}
