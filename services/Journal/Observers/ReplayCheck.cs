using System.Text.Json;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Refuses to send one order's events again when that cannot help, and says what to do instead.</summary>
public static class ReplayCheck
{
    private const string NoToken =
        "Sending the events again cannot get this order paid, because the history keeps no payment token.";

    public static async Task RequireUsefulAsync(JournalDb db, string observer, Guid orderId)
    {
        var events = db.Events.Where(stored => stored.OrderId == orderId);
        var types = await events.Select(stored => stored.Type).ToListAsync();
        if (types is [])
        {
            throw new RefusalException(
                Refusal.NotFound($"The history has no event of the order {orderId}, so nothing was sent."));
        }

        var audit = new OrderAudit(orderId, types);
        if (observer != OrderAudit.Billing || !audit.AwaitsAuthorization)
        {
            return;
        }

        var placed = await events
            .Where(stored => stored.Type == "order.placed")
            .Select(stored => stored.Envelope)
            .FirstAsync();
        if (!NeedsToken(placed))
        {
            return;
        }

        var lettersOfBilling = db.DeadLetters.Where(letter => letter.Observer == observer);
        var letters = await DeadLetter.OfOrderAsync(lettersOfBilling, orderId);
        var remedy = await letters.AnyAsync()
            ? "Billing has a dead letter of this order. Retry that instead."
            : "If Billing is stopped, paused or waiting for the payment provider, fix that. "
                + $"Otherwise {audit.RemedyWithoutToken}";
        throw new RefusalException(Refusal.Conflict($"{NoToken} {remedy}"));
    }

    /// <summary>A free order needs no token, and neither does one whose money was collected elsewhere.</summary>
    private static bool NeedsToken(Envelope placed) =>
        JsonSerializer.Deserialize<OrderPlaced>(placed.Data, Json.Options) is { Total: not 0, PaymentMethod: null };
}
