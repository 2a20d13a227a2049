namespace Orderflow.Journal;

/// <summary>An order's audit, with the cursor and the recording time of the last event that the audit saw.</summary>
public sealed record AuditedOrder(OrderAudit Audit, long LastCursor, DateTimeOffset LastEventAt);

/// <summary>
/// An order in which the audit found a problem. The auditor checks it again at <c>DueAt</c>, or when it has an event
/// after <c>Cursor</c>.
/// </summary>
public sealed record SuspectOrder(Guid Id, long Cursor, DateTimeOffset? DueAt, bool IsReminded) : Row
{
    // After this time, staff may have dealt with the order in another way, and a reminder could send a second parcel.
    private static readonly TimeSpan MaxAgeForReminder = TimeSpan.FromDays(1);

    public override object Key => Id;

    /// <summary>
    /// A late order first causes a reminder: its events are sent again to each idle service whose step is missing. That
    /// is safe, because observers ignore repeats. If the order is still late at the next check, it is a discrepancy.
    /// </summary>
    public static Outcome Review(IRows rows, AuditedOrder order, IReadOnlySet<string> idleServices, TimeSpan lateAfter)
    {
        var audit = order.Audit;
        var stored = rows.Find<SuspectOrder>(audit.OrderId);

        // An earlier check counts only if the order has had no event since.
        var earlierCheck = stored?.Cursor == order.LastCursor ? stored : null;
        if (earlierCheck?.DueAt > rows.Now)
        {
            return Outcome.Nothing;
        }

        var age = rows.Now - order.LastEventAt;
        var hasRecentEvent = age < lateAfter;
        var mayRemind = age < MaxAgeForReminder;

        // An order with a recent event is checked again when the auditor reaches that event.
        if (audit.IsHealthy || hasRecentEvent)
        {
            var remindShipping = audit.AwaitsWarehouse && !hasRecentEvent && mayRemind;
            var cleared = new Outcome
            {
                Removed = stored is null ? [] : [stored],
                Intents = remindShipping ? [Reminder(order, "shipping")] : [],
            };
            return audit.UpdateDiscrepancies(cleared, rows, isLate: false);
        }

        var isStuck = audit.MissingSteps.Count > 0;
        var wasReminded = earlierCheck is { IsReminded: true };
        var needsReminder = isStuck && !wasReminded && mayRemind;
        var reminders = audit.MissingSteps
            .Where(step => needsReminder && idleServices.Contains(step.Service))
            .Select(step => Reminder(order, step.Service))
            .ToList();

        var checkAgain = isStuck && (earlierCheck is null || needsReminder);
        var suspect = new SuspectOrder(
            audit.OrderId,
            order.LastCursor,
            DueAt: checkAgain ? rows.Now + lateAfter : null,
            IsReminded: wasReminded || reminders.Count == audit.MissingSteps.Count);
        var outcome = new Outcome { Rows = [suspect], Intents = reminders };
        return audit.UpdateDiscrepancies(outcome, rows, isLate: isStuck && earlierCheck is not null);
    }

    private static ReplayHistory Reminder(AuditedOrder order, string service) =>
        new(service, After: 0, Until: order.LastCursor) { Only = order.Audit.OrderId };
}
