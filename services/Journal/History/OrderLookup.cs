using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Reads the <c>reference</c> and <c>orderId</c> filters of the Journal's lists.</summary>
public static class OrderLookup
{
    /// <summary>An id that no event has. Another publisher's event may have <see cref="Guid.Empty"/>.</summary>
    private static readonly Guid NoOrder = Guid.AllBitsSet;

    /// <summary>
    /// The id to filter by. It is null if neither filter is given. If no order fits both filters, it matches nothing.
    /// </summary>
    public static async Task<Guid?> OrderIdAsync(this JournalDb db, string? reference, string? orderId)
    {
        var id = Query.Value<Guid>("orderId", orderId);
        if (Query.Text("reference", reference) is not { } wanted)
        {
            return id;
        }

        // No index holds the references, so the search starts with the newest orders, which are asked for most.
        // An event's data may be stored as JSON or as quoted text. Reading it as text first suits both forms.
        var found = await db.Events
            .FromSql($"""
                SELECT * FROM events
                WHERE type = 'order.placed' AND (envelope ->> 'data')::json ->> 'reference' = {wanted}
                """)
            .WhereGiven(id, stored => stored.OrderId == id)
            .OrderByDescending(stored => stored.Cursor)
            .Select(stored => (Guid?)stored.OrderId)
            .FirstOrDefaultAsync();
        return found ?? NoOrder;
    }
}
