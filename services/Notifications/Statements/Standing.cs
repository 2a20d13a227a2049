namespace Orderflow.Notifications;

/// <summary>Units that were cancelled or returned in one step.</summary>
/// <param name="Version">The order's version in the event. A repeated event has the same version.</param>
/// <param name="Lines">The units of this step alone.</param>
/// <param name="Credit">
/// How many credits the order had after this step. If the step brought a credit, this is that credit's number.
/// </param>
public sealed record UnitChange(int Version, IReadOnlyList<Units> Lines, int Credit)
{
    /// <summary>An event has no date. But only since version 1.2 does a credit have taxes, so they prove it.</summary>
    public bool IsKnownToBeSinceUpgrade { get; init; }

    public static UnitChange Of(int version, IReadOnlyList<Units> lines, IReadOnlyList<Credit> credits)
    {
        var hasTaxes = credits.Any(credit => credit.Taxes is not null);
        return new(version, lines, credits.Count) { IsKnownToBeSinceUpgrade = hasTaxes };
    }
}

/// <summary>
/// The current state of an order's units and money, as Orders and Billing have published it. Every value only grows, so
/// events may arrive in any order or twice. It stores no reasons, and therefore no personal data.
/// </summary>
public sealed record Standing
{
    public static Standing AsPlaced { get; } = new();

    /// <summary>All the cancelled units whose value Orders has published.</summary>
    public IReadOnlyList<Units> Cancelled { get; init; } = [];

    /// <summary>How many units have shipped, according to Orders.</summary>
    public long Shipped { get; init; }

    /// <summary>The amounts of the order's credits, oldest first.</summary>
    public IReadOnlyList<decimal> Credits { get; init; } = [];

    public IReadOnlyList<UnitChange> Cancellations { get; init; } = [];

    public IReadOnlyList<UnitChange> RefundedReturns { get; init; } = [];

    public IReadOnlyList<UnitChange> UnrefundedReturns { get; init; } = [];

    public Balance? Balance { get; init; }

    /// <summary>The ids of the mails whose refunds have failed later.</summary>
    public IReadOnlyList<string> FailedRefunds { get; init; } = [];

    /// <summary>The <see cref="StatementBuilder.Progress"/> when the latest wait for events began.</summary>
    public long WaitBegun { get; init; }

    /// <summary>The <see cref="StatementBuilder.Progress"/> of the latest wait that has timed out.</summary>
    public long WaitTimedOut { get; init; }

    public Standing With(Tally? tally, IReadOnlyList<Credit>? credits)
    {
        var updated = this;
        if (tally is not null)
        {
            updated = updated with
            {
                Cancelled = tally.Cancelled.Total() > Cancelled.Total() ? tally.Cancelled : Cancelled,
                Shipped = Math.Max(Shipped, tally.Shipped.Sum(units => (long)units.Quantity)),
            };
        }

        if (credits?.Count > Credits.Count)
        {
            updated = updated with { Credits = [.. credits.Select(credit => credit.Amount)] };
        }

        return updated;
    }

    public Standing With(OrderUnitsCancelled order) => With(order.Tally, order.Credits) with
    {
        Cancellations = AddOnce(Cancellations, UnitChange.Of(order.Version, order.Lines, order.Credits)),
    };

    public Standing With(OrderReturnReceived order)
    {
        var change = UnitChange.Of(order.Version, order.Lines, order.Credits);
        var credited = With(tally: null, order.Credits);
        return order.Refund is null
            ? credited with { UnrefundedReturns = AddOnce(UnrefundedReturns, change) }
            : credited with { RefundedReturns = AddOnce(RefundedReturns, change) };
    }

    public Standing With(Balance? balance)
    {
        var isNewer = balance?.Revision > (Balance?.Revision ?? 0);
        return isNewer ? this with { Balance = balance } : this;
    }

    private static IReadOnlyList<UnitChange> AddOnce(IReadOnlyList<UnitChange> changes, UnitChange change)
    {
        var isRepeat = changes.Any(other => other.Version == change.Version);
        return isRepeat ? changes : [.. changes.Append(change).OrderBy(each => each.Version)];
    }
}
