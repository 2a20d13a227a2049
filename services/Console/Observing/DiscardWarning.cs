using System.Globalization;
using System.Text.Json;

namespace Orderflow.Gateway.Console.Observing;

/// <summary>Tells staff what would be lost, before they discard a dead letter.</summary>
public static class DiscardWarning
{
    public static string For(DeadLetter letter) => letter switch
    {
        { Event: null } => "This message cannot be read, so the history may have no copy of it.",
        { Observer: "journal" } => "The history and the webhooks will lack this event.",
        { Observer: "billing", Event: { Type: "order.placed" } placed } when NeedsPaymentToken(placed.Data) =>
            "This is Billing's only copy of the payment details. Without it the order cannot be paid, even if its "
            + "events are sent again. You would have to cancel the order, and ask the buyer to order again.",
        _ => $"{Words.Title(letter.Observer)} will not act on this event unless it is sent again from the history. "
            + "Work that depends on it waits until then.",
    };

    // The event is read loosely, because a malformed one is a usual cause of a dead letter.
    private static bool NeedsPaymentToken(JsonElement order)
    {
        string? Field(string name) =>
            order.ValueKind == JsonValueKind.Object && order.TryGetProperty(name, out var value)
                ? value.ToString()
                : null;

        var isFree = decimal.TryParse(Field("total"), CultureInfo.InvariantCulture, out var total) && total == 0;
        return !isFree && Field("paymentMethod") != OrderPlaced.ExternalPayment;
    }
}
