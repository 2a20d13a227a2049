namespace Orderflow.Journal;

/// <summary>A service has not answered <c>Trigger</c> with <c>Expected</c>. Both appear in a text for staff.</summary>
public sealed record MissingStep(string Service, string Trigger, string Expected);

/// <summary>The flow of an order as a table: which service must answer which events, and with what.</summary>
internal static class ExpectedSteps
{
    public static readonly string[] PaymentAnswers = ["payment.authorized", "payment.declined", "payment.processing"];

    /// <summary>After a restore, an unconfirmed order can also ask Shipping to cancel it, or have shipped.</summary>
    private static readonly string[] WaysOutOfPlaced =
        ["order.cancelled", "order.cancellation_requested", "order.shipped"];

    private static readonly Rule[] Rules =
    [
        new("inventory", After: ["order.placed"],
            OneOf: ["stock.reserved", "stock.backordered", "stock.rejected", "stock.deducted", "order.cancelled"]),
        new("inventory", After: ["order.shipped"], OneOf: ["stock.deducted"]),
        new("inventory", After: ["stock.reserved", "order.cancelled"], OneOf: ["stock.released"]),
        new("inventory", After: ["stock.backordered", "order.cancelled"], OneOf: ["stock.released"]),

        new("billing", After: ["order.placed"],
            OneOf: [.. PaymentAnswers, "order.cancelled", "order.cancellation_requested"]),
        new("billing", After: ["order.shipped"], OneOf: ["payment.captured", "payment.capture_failed"]),
        new("billing", After: ["order.units_shipped"],
            OneOf: ["payment.captured", "payment.capture_failed", "payment.lost"]),
        new("billing", After: ["payment.authorized", "order.cancelled"], OneOf: ["payment.voided", "payment.captured"]),
        new("billing", After: ["payment.captured", "order.cancelled"],
            OneOf: ["payment.refunded", "payment.refund_pending", "payment.refund_failed"]),

        new("shipping", After: ["order.placed"], OneOf: ["shipment.planned", "shipment.cancelled", "order.cancelled"]),
        new("shipping", After: ["order.cancellation_requested"], OneOf: ["shipment.cancelled", "shipment.dispatched"]),
        new("shipping", After: ["shipment.planned", "order.cancelled"],
            OneOf: ["shipment.cancelled", "shipment.dispatched"]),
        new("shipping", After: ["order.change_requested"], OneOf: ["shipment.changed", "shipment.change_refused"]),

        new("orders", After: ["stock.reserved", "payment.authorized"], OneOf: ["order.confirmed", .. WaysOutOfPlaced]),
        new("orders", After: ["stock.backordered", "payment.authorized"],
            OneOf: ["order.confirmed", .. WaysOutOfPlaced]),
        new("orders", After: ["stock.rejected"], OneOf: WaysOutOfPlaced),
        new("orders", After: ["payment.declined"], OneOf: WaysOutOfPlaced),
        new("orders", After: ["shipment.cancelled"], OneOf: ["order.cancelled"]),
        new("orders", After: ["shipment.dispatched"], OneOf: ["order.shipped", "order.cancelled"]),
        new("orders", After: ["shipment.delivered"], OneOf: ["order.delivered", "order.cancelled"]),
    ];

    /// <summary>Finds the steps that are missing from an order, given the types of its events.</summary>
    public static IEnumerable<MissingStep> MissingFrom(IReadOnlyList<string> types)
    {
        if (!types.Contains("order.placed"))
        {
            return [];
        }

        return Rules
            .Where(rule => rule.After.All(types.Contains) && !rule.OneOf.Any(types.Contains))
            .Select(rule => new MissingStep(rule.Service, Trigger: rule.After[^1], Expected: rule.OneOf[0]));
    }

    /// <summary>
    /// Once an order has all the events in <c>After</c>, it must get one of <c>OneOf</c>. The first of those is the
    /// service's usual answer.
    /// </summary>
    private sealed record Rule(string Service, string[] After, string[] OneOf);
}
