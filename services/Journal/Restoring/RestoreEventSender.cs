using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Answers one request of a restored service. A "story" is all the events of one order.</summary>
public sealed record TellStories(StoriesWanted Asked) : Intent(Guid.Empty);

/// <summary>
/// Sends a restored service the events of every order that has changed since its backup, one page of orders for each
/// request. The service rebuilds its rows from them. After the last page, the events that the service must handle
/// again are replayed to its queue.
/// </summary>
public sealed class RestoreEventSender(
    Broker broker, History history, Inbox inbox, IDbContextFactory<JournalDb> databases) : IPerformer<TellStories>
{
    private const int MaxOrdersPerPage = 200;
    private const int MaxCharactersPerPage = 2_000_000;

    public static Outcome AcceptRequest(IRows rows, StoriesWanted request) =>
        new() { Intents = [new TellStories(request)] };

    public async Task<Func<IRows, Outcome>> PerformAsync(TellStories intent, CancellationToken cancellation)
    {
        var request = intent.Asked;
        var isFirstPage = request.After == Guid.Empty;
        if (isFirstPage)
        {
            // The last events that the service published may still be in the Journal's queue.
            await inbox.CatchUpAsync(cancellation);
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var backupCursor = await history.LastCursorBeforeAsync(request.Since, cancellation);
        var (events, isLastPage) = await ReadPageAsync(db, backupCursor, request.After, cancellation);

        // The history may lack events from before the Journal's own last restore, and from the time that is pruned.
        var head = await db.Head.SingleOrDefaultAsync(cancellation);
        var incompleteUntil = new[] { head?.Leaps?[^1].At, head?.PrunedUntil }.Max();
        await broker.TellAsync(request, events, isLastPage, incompleteUntil);

        var replay = new ReplayHistory(request.Observer, After: backupCursor, Until: head?.Cursor ?? 0);
        return _ => isLastPage ? new() { Intents = [replay] } : Outcome.Nothing;
    }

    /// <summary>
    /// The first page that is not full is the last. An empty page may never come, because new orders keep arriving.
    /// </summary>
    private static async Task<(List<Envelope> Events, bool IsLast)> ReadPageAsync(
        JournalDb db, long backupCursor, Guid afterOrder, CancellationToken cancellation)
    {
        // The waiting events are read first. One that is recorded meanwhile is then read twice, and not missed.
        var waitingByOrder = await db.Timelines
            .FromSql($"""
                SELECT * FROM timelines WHERE early::text <> '[]' AND id > {afterOrder}
                ORDER BY id LIMIT {MaxOrdersPerPage}
                """)
            .ToDictionaryAsync(timeline => timeline.Id, timeline => timeline.Early, cancellation);
        var changedOrders = await db.Events
            .Where(stored => stored.Cursor > backupCursor && stored.OrderId > afterOrder)
            .Select(stored => stored.OrderId)
            .Distinct()
            .OrderBy(id => id)
            .Take(MaxOrdersPerPage)
            .ToListAsync(cancellation);
        Guid[] orders = [.. changedOrders.Union(waitingByOrder.Keys).Order().Take(MaxOrdersPerPage)];

        var (recorded, ordersThatFit) = await ReadRecordedAsync(db, orders, cancellation);
        var waiting = orders.Take(ordersThatFit)
            .SelectMany(order => waitingByOrder.GetValueOrDefault(order, []))
            .Select(early => early.Envelope)
            .OrderBy(envelope => envelope.Time);
        var events = recorded.UnionBy(waiting, envelope => envelope.Id).OrderBy(envelope => envelope.OrderId).ToList();
        var isLast = orders.Length < MaxOrdersPerPage && ordersThatFit == orders.Length;
        return (events, isLast);
    }

    /// <summary>Reads the events of one order after the other, and stops between two when the page is full.</summary>
    private static async Task<(List<Envelope> Events, int OrdersThatFit)> ReadRecordedAsync(
        JournalDb db, Guid[] orders, CancellationToken cancellation)
    {
        var query = db.Events
            .Where(stored => orders.Contains(stored.OrderId))
            .OrderBy(stored => stored.OrderId)
            .ThenBy(stored => stored.Cursor);

        List<Envelope> events = [];
        var characters = 0;
        await foreach (var stored in query.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            if (characters > MaxCharactersPerPage && stored.OrderId != events[^1].OrderId)
            {
                return (events, Array.IndexOf(orders, stored.OrderId));
            }

            events.Add(stored.Envelope);
            characters += stored.Envelope.Data.Length;
        }

        return (events, orders.Length);
    }
}
