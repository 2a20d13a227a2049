using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>An event without its contents, for the background jobs that walk through the whole history.</summary>
internal sealed record EventPosition(long Cursor, Guid OrderId, DateTimeOffset? RecordedAt)
{
    /// <summary>Reads the first <paramref name="limit"/> of the events, oldest first.</summary>
    public static Task<List<EventPosition>> ReadAsync(
        IQueryable<StoredEvent> events, int limit, CancellationToken cancellation) => events
        .OrderBy(stored => stored.Cursor)
        .Take(limit)
        .Select(stored => new EventPosition(stored.Cursor, stored.OrderId, stored.RecordedAt))
        .ToListAsync(cancellation);
}
