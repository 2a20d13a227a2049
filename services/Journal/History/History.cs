using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Which events a reader wants. No types means all.</summary>
public sealed record EventFilter(IReadOnlyList<string> Types, Guid? OrderId = null);

/// <summary>Events in order, and the cursor up to which the history was searched for them.</summary>
public sealed record Stretch(IReadOnlyList<StoredEvent> Events, long Through, bool IsAtEnd);

/// <summary>Reads the history.</summary>
public sealed class History(IDbContextFactory<JournalDb> databases)
{
    public async Task<long> EndAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.Head.Select(head => head.Cursor).SingleOrDefaultAsync(cancellation);
    }

    /// <summary>Up to <paramref name="limit"/> events after a cursor, and up to <paramref name="until"/> if given.</summary>
    public async Task<Stretch> ReadAsync(EventFilter filter, long after, int limit, CancellationToken cancellation, long? until = null)
    {
        // The end is read first, so that a reader whose filter matched nothing can move on to it and miss nothing.
        var end = until ?? await EndAsync(cancellation);
        if (end <= after)
        {
            return new([], after, IsAtEnd: true);
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var events = db.Events.Where(stored => stored.Cursor > after && stored.Cursor <= end).WhereGiven(filter.OrderId, stored => stored.OrderId == filter.OrderId);
        if (filter.Types is [var only] && !only.Contains('*', StringComparison.Ordinal))
        {
            events = events.Where(stored => stored.Type == only);
        }
        else if (filter.Types.Count > 0)
        {
            var patterns = filter.Types.Select(TypePatterns.ToLike).ToArray();
            events = events.Where(stored => patterns.Any(pattern => EF.Functions.Like(stored.Type, pattern)));
        }

        var found = await events.OrderBy(stored => stored.Cursor).Take(limit).ToListAsync(cancellation);
        return found.Count < limit ? new(found, end, IsAtEnd: true) : new(found, found[^1].Cursor, found[^1].Cursor == end);
    }
}
