using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Walks through the history, and checks each order once it has had no event for
/// <see cref="JournalSettings.LateAfter"/>. <see cref="OrderAudit"/> finds what is wrong with an order, and
/// <see cref="SuspectOrder"/> decides what to do about it.
/// </summary>
public sealed class Auditor(
    IDbContextFactory<JournalDb> databases,
    Writer writer,
    Inbox inbox,
    QueueInspector queues,
    JournalSettings settings,
    TimeProvider time,
    ILogger<Auditor> log) : Loop(log)
{
    private const int EventBatchSize = 2000;
    private const int SuspectBatchSize = 200;
    private const int MaxIntervalSeconds = 10;

    protected override async Task StepAsync(CancellationToken stopping)
    {
        await using var db = await databases.CreateDbContextAsync(stopping);
        var now = time.GetUtcNow();
        var cutoff = now - settings.LateAfter;
        var audited = await db.Set<AuditProgress>().Select(progress => progress.Cursor).SingleOrDefaultAsync(stopping);
        var oldEvents = await ReadOldEventsAsync(db, audited, cutoff, stopping);
        var suspects = await ReadDueSuspectsAsync(db, now, stopping);

        if (oldEvents.Count > 0 || suspects.Count > 0)
        {
            // An answer that waits in the Journal's own queue is not late.
            await inbox.CatchUpAsync(stopping);

            Guid[] orderIds = [.. oldEvents.Select(position => position.OrderId).Union(suspects)];
            await ReviewAsync(db, orderIds, [.. suspects], cutoff, stopping);

            var reached = oldEvents.Count > 0 ? oldEvents[^1].Cursor : audited;
            await writer.WriteAsync(rows => AuditProgress.AdvanceTo(rows, reached), stopping);
        }

        var mayHaveMore = oldEvents.Count == EventBatchSize || suspects.Count == SuspectBatchSize;
        if (!mayHaveMore)
        {
            var interval = TimeSpan.FromSeconds(Math.Min(MaxIntervalSeconds, settings.LateAfter.TotalSeconds));
            await Task.Delay(interval, time, stopping);
        }
    }

    private static async Task<List<EventPosition>> ReadOldEventsAsync(
        JournalDb db, long after, DateTimeOffset cutoff, CancellationToken stopping)
    {
        var unaudited = db.Events.Where(stored => stored.Cursor > after);
        var next = await EventPosition.ReadAsync(unaudited, EventBatchSize, stopping);
        return [.. next.TakeWhile(position => position.RecordedAt is null || position.RecordedAt <= cutoff)];
    }

    private static Task<List<Guid>> ReadDueSuspectsAsync(
        JournalDb db, DateTimeOffset now, CancellationToken stopping) => db.Set<SuspectOrder>()
        .Where(suspect => suspect.DueAt <= now
            || db.Events.Any(stored => stored.OrderId == suspect.Id && stored.Cursor > suspect.Cursor))
        .OrderBy(suspect => suspect.Id)
        .Take(SuspectBatchSize)
        .Select(suspect => suspect.Id)
        .ToListAsync(stopping);

    private static async Task<List<AuditedOrder>> AuditAsync(JournalDb db, Guid[] orderIds, CancellationToken stopping)
    {
        var events = await db.Events
            .Where(stored => orderIds.Contains(stored.OrderId))
            .Select(stored => new { stored.OrderId, stored.Cursor, stored.Type, stored.RecordedAt })
            .ToListAsync(stopping);
        var ordersInParts = events
            .Where(stored => PartsAudit.TypesThatShowParts.Contains(stored.Type))
            .Select(stored => stored.OrderId)
            .Distinct();
        var partsAudits = await AuditPartsAsync(db, [.. ordersInParts], stopping);

        List<AuditedOrder> orders = [];
        foreach (var order in events.GroupBy(stored => stored.OrderId))
        {
            var oldestFirst = order.OrderBy(stored => stored.Cursor).ToList();
            var types = oldestFirst.ConvertAll(stored => stored.Type);
            var audit = new OrderAudit(order.Key, types, partsAudits.GetValueOrDefault(order.Key));
            var last = oldestFirst[^1];
            orders.Add(new(audit, last.Cursor, last.RecordedAt ?? DateTimeOffset.UnixEpoch));
        }

        return orders;
    }

    /// <summary>The contents of events are read only for the orders that have parts.</summary>
    private static async Task<Dictionary<Guid, PartsAudit>> AuditPartsAsync(
        JournalDb db, Guid[] orderIds, CancellationToken stopping)
    {
        if (orderIds is [])
        {
            return [];
        }

        var envelopes = await db.Events
            .Where(stored => orderIds.Contains(stored.OrderId) && PartsAudit.TypesToRead.Contains(stored.Type))
            .Select(stored => stored.Envelope)
            .ToListAsync(stopping);
        return envelopes.GroupBy(envelope => envelope.OrderId).ToDictionary(order => order.Key, PartsAudit.Of);
    }

    private async Task ReviewAsync(
        JournalDb db, Guid[] orderIds, HashSet<Guid> suspects, DateTimeOffset cutoff, CancellationToken stopping)
    {
        bool NeedsReview(AuditedOrder order)
        {
            var mayBeStuck = order.LastEventAt <= cutoff && (!order.Audit.IsHealthy || order.Audit.AwaitsWarehouse);
            return mayBeStuck || suspects.Contains(order.Audit.OrderId);
        }

        var audited = await AuditAsync(db, orderIds, stopping);
        var orders = audited.FindAll(NeedsReview);
        var lateServices = orders.SelectMany(order => order.Audit.MissingSteps).Select(step => step.Service).Distinct();
        var idleServices = await FindIdleAsync(db, lateServices, stopping);
        await Task.WhenAll(orders.Select(order =>
            writer.WriteAsync(rows => SuspectOrder.Review(rows, order, idleServices, settings.LateAfter), stopping)));
    }

    /// <summary>
    /// Only an idle service gets a reminder. One with a backlog needs none, and one with dead letters would only turn
    /// the reminder into another dead letter.
    /// </summary>
    private async Task<HashSet<string>> FindIdleAsync(
        JournalDb db, IEnumerable<string> services, CancellationToken stopping)
    {
        HashSet<string> idle = [];
        foreach (var service in services)
        {
            var runsWithEmptyQueue = await queues.InspectAsync(service) is { Messages: 0, Consumers: > 0 };
            if (runsWithEmptyQueue && !await db.DeadLetters.AnyAsync(letter => letter.Observer == service, stopping))
            {
                idle.Add(service);
            }
        }

        return idle;
    }
}
