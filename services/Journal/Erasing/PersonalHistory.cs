using System.Text.Json;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>
/// Erases and exports a buyer's data in the history. An erased event keeps its id, its cursor and its place among its
/// order's events.
/// </summary>
public sealed class PersonalHistory(IDbContextFactory<JournalDb> databases, Writer writer) : IPersonalStore
{
    public string Name => "events";

    public async Task EraseAsync(Buyer buyer, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);

        // The waiting events come first. One that is recorded meanwhile is then erased twice, and not missed.
        await EraseWaitingEventsAsync(db, buyer, cancellation);
        await EraseRecordedEventsAsync(db, buyer, cancellation);
    }

    public async Task<IReadOnlyList<object>> ExportAsync(Buyer buyer, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var events = await EventsOfAsync(db, buyer, cancellation);
        return [.. events.Select(CloudEvent.Of)];
    }

    private static async Task EraseRecordedEventsAsync(JournalDb db, Buyer buyer, CancellationToken cancellation)
    {
        List<long> cursors = [];
        List<string> envelopes = [];
        foreach (var stored in await EventsOfAsync(db, buyer, cancellation))
        {
            var erased = stored.Envelope.WithoutPersonalData();
            if (erased != stored.Envelope)
            {
                cursors.Add(stored.Cursor);
                envelopes.Add(JsonSerializer.Serialize(erased, Json.Options));
            }
        }

        await db.Database.ExecuteSqlAsync(
            $"""
            UPDATE events SET envelope = given.envelope::json
            FROM unnest({cursors.ToArray()}, {envelopes.ToArray()}) AS given(cursor, envelope)
            WHERE events.cursor = given.cursor
            """,
            cancellation);
    }

    private static Task<List<StoredEvent>> EventsOfAsync(JournalDb db, Buyer buyer, CancellationToken cancellation) =>
        db.Events
            .Where(stored => buyer.OrderIds.Contains(stored.OrderId))
            .OrderBy(stored => stored.OrderId)
            .ThenBy(stored => stored.Cursor)
            .ToListAsync(cancellation);

    private static Outcome EraseTimeline(IRows rows, Guid orderId) => rows.With<Timeline>(orderId, timeline =>
        timeline is null ? Outcome.Nothing : new Outcome<Timeline>(timeline.WithoutPersonalData()));

    private async Task EraseWaitingEventsAsync(JournalDb db, Buyer buyer, CancellationToken cancellation)
    {
        var orders = await db.Timelines
            .FromSql($"SELECT * FROM timelines WHERE early::text <> '[]' AND id = ANY({buyer.OrderIds})")
            .Select(timeline => timeline.Id)
            .ToListAsync(cancellation);
        await Task.WhenAll(orders.Select(id => writer.WriteAsync(rows => EraseTimeline(rows, id), cancellation)));
    }
}
