using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Searches the history by time, or from its end. A reader who follows the history uses <see cref="History"/>.
/// </summary>
public static class EventSearch
{
    // An event is recorded after it happened, but its time comes from another machine's clock.
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(5);

    public static IQueryable<StoredEvent> SearchEvents(
        this JournalDb db, EventFilter filter, Period period, ListOrder? sort, long after)
    {
        var patterns = filter.Types.Select(TypePatterns.ToLike).ToArray();
        var events = During(period, db)
            .Where(stored => patterns.Length == 0 || patterns.Any(pattern => EF.Functions.Like(stored.Type, pattern)))
            .WhereGiven(filter.OrderId, stored => stored.OrderId == filter.OrderId);
        return sort == ListOrder.Newest
            ? events.Where(stored => after == 0 || stored.Cursor < after).OrderByDescending(stored => stored.Cursor)
            : events.Where(stored => stored.Cursor > after).OrderBy(stored => stored.Cursor);
    }

    private static IQueryable<StoredEvent> During(Period period, JournalDb db)
    {
        if (period is { From: null, To: null })
        {
            return db.Events;
        }

        var from = period.From ?? DateTimeOffset.UnixEpoch;
        var to = period.To ?? DateTimeOffset.MaxValue;

        // The time is cut from the text, because PostgreSQL's JSON operators fail on some events of other publishers,
        // such as one with an escaped NUL. The test of recorded_at spares that work for the older events.
        return db.Events.FromSql($"""
            SELECT * FROM events
            WHERE (recorded_at IS NULL OR recorded_at >= {from - ClockSkew})
                AND substring(envelope::text FROM '"time": ?"([^"]+)"')::timestamptz BETWEEN {from} AND {to}
            """);
    }
}
