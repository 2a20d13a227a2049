namespace Orderflow.Journal;

/// <summary>Finds what is wrong with one order: steps that are missing, and events that contradict others.</summary>
/// <param name="orderId">The order.</param>
/// <param name="types">The types of the order's events, oldest first.</param>
/// <param name="parts">The audit of the order's parcels, cancelled units and returns, if it has any.</param>
public sealed class OrderAudit(Guid orderId, IReadOnlyList<string> types, PartsAudit? parts = null)
{
    public const string Billing = "billing";

    private const string FirstChecks =
        "See that the service runs, is not paused, and has no unanswered call. "
        + "If it has a dead letter of the order, retry that.";

    private static readonly string[] OncePerOrder =
    [
        "order.placed", "order.confirmed", "order.shipped", "order.cancelled", "stock.reserved", "stock.deducted",
        "payment.authorized", "payment.captured", "shipment.dispatched",
    ];

    /// <summary>Shipping may postpone its answer to these until a person has said whether the parcel left.</summary>
    private static readonly string[] RequestsToShipping =
        ["order.cancellation_requested", "order.units_cancellation_requested", "order.change_requested"];

    private static readonly Discrepancy UnknownOrder = new(
        "unknown_order",
        "A restore has lost the order. Settle its stock, money and parcel by hand, then dismiss this.");

    private static readonly Discrepancy DoneTwice = new(
        "done_twice", "Read the order's history, and check its stock, money and parcel. Then dismiss this.");

    private static readonly Discrepancy CancelledButSent = new(
        "cancelled_but_sent", "Recall the parcel or collect the money, and correct the stock. Then dismiss this.");

    public Guid OrderId => orderId;

    /// <summary>The first missing step of each service.</summary>
    public IReadOnlyList<MissingStep> MissingSteps { get; } = FindMissingSteps(types, parts);

    public bool IsHealthy => MissingSteps is [] && !CheckForContradictions().Any(IsFound);

    /// <summary>A step of Billing is missing, and Billing has never reported on the order's payment.</summary>
    public bool AwaitsAuthorization =>
        MissingSteps.Any(step => step.Service == Billing) && !ExpectedSteps.PaymentAnswers.Any(types.Contains);

    /// <summary>
    /// The order is confirmed and has not left. No event shows whether Shipping has received the confirmation. If it
    /// has not, nobody will ever pack the order.
    /// </summary>
    public bool AwaitsWarehouse => types.Contains("order.confirmed")
        && !types.Contains("shipment.dispatched")
        && !types.Contains("shipment.cancelled");

    /// <summary>What staff can do when Billing has lost the order's payment token. It ends a sentence.</summary>
    public string RemedyWithoutToken => types.Contains("order.shipped")
        ? "collect the money another way, and dismiss the discrepancy."
        : "cancel the order, and ask the buyer to order again.";

    /// <summary>Adds the order's discrepancies to an outcome, and removes the stored ones that are resolved.</summary>
    public Outcome UpdateDiscrepancies(Outcome outcome, IRows rows, bool isLate)
    {
        foreach (var discrepancy in CheckForContradictions().Append(CheckLate(isLate)))
        {
            outcome = outcome.Listing(rows, discrepancy.Of(orderId), when: IsFound(discrepancy));
        }

        return outcome;
    }

    private static List<MissingStep> FindMissingSteps(IReadOnlyList<string> types, PartsAudit? parts)
    {
        bool IsPostponed(MissingStep step) => RequestsToShipping.Contains(step.Trigger) && HasShippingPostponed(types);

        var steps = ExpectedSteps.MissingFrom(types).Concat(parts?.MissingSteps() ?? []);
        return [.. steps.Where(step => !IsPostponed(step)).DistinctBy(step => step.Service)];
    }

    /// <summary>
    /// Shipping reports a postponed answer as a discrepancy of its own. A request that came after the postponement does
    /// not count as postponed, because it may have been lost.
    /// </summary>
    private static bool HasShippingPostponed(IReadOnlyList<string> types)
    {
        const string postponed = "shipment.answer_postponed";
        return types.LastOrDefault(type => type == postponed || RequestsToShipping.Contains(type)) == postponed;
    }

    /// <summary>
    /// A check that finds nothing still returns its discrepancy, with no details, so that a stored one can be removed.
    /// </summary>
    private static bool IsFound(Discrepancy discrepancy) => discrepancy.Says.Count > 0;

    private Discrepancy[] CheckForContradictions() => [CheckUnknownOrder(), CheckDoneTwice(), CheckCancelledButSent()];

    private Discrepancy CheckUnknownOrder()
    {
        // Only the steps of an order count, because a shop's own observer may publish events about other things.
        var orderSteps = types.Intersect(OncePerOrder).ToList();
        if (types.Contains("order.placed") || orderSteps is [])
        {
            return UnknownOrder;
        }

        return UnknownOrder
            .Saying("orders", "It has published no event about this order.")
            .Saying("history", $"It has {string.Join(", ", orderSteps)}.");
    }

    private Discrepancy CheckDoneTwice()
    {
        var repeated = OncePerOrder
            .Where(type => types.Count(type.Equals) > 1)
            .Concat(parts?.RepeatedTypes() ?? [])
            .ToList();
        return repeated is []
            ? DoneTwice
            : DoneTwice.Saying("history", $"It has {string.Join(", ", repeated)} more than once.");
    }

    private Discrepancy CheckCancelledButSent()
    {
        var hasLeft = types.Contains("shipment.dispatched") || types.Contains("shipment.parcel_dispatched");
        return hasLeft && types.Contains("order.cancelled")
            ? CancelledButSent.Saying("orders", "It is cancelled.").Saying("shipping", "Its parcel has left.")
            : CancelledButSent;
    }

    private Discrepancy CheckLate(bool isLate)
    {
        var action = AwaitsAuthorization
            ? $"{FirstChecks} Sending the events again helps Billing only if the order is free or paid elsewhere, "
                + $"because the history keeps no payment token. If none of this helps, {RemedyWithoutToken}"
            : $"{FirstChecks} Otherwise send it the order's events again.";
        var late = new Discrepancy("late", action);
        if (!isLate)
        {
            return late;
        }

        foreach (var step in MissingSteps)
        {
            late = late.Saying(step.Service, $"It has not answered {step.Trigger} with {step.Expected}.");
        }

        return late;
    }
}
