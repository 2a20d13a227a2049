using static Orderflow.Orders.OrderStatus;

namespace Orderflow.Orders;

/// <summary>A request to cancel some of an order's units.</summary>
public sealed record UnitCancellation(
    Guid Id, ChangeStatus Status, IReadOnlyList<Units> Lines, [property: Personal] string? Reason);

/// <summary>An order may leave in several parcels, and some of its units may be cancelled.</summary>
public sealed partial record Order
{
    // The limit keeps the order's row small, because every cancellation is stored in it.
    private const int MaxCancellations = 100;

    /// <summary>Shipping's latest counts of shipped and cancelled units. Null for an order that leaves whole.</summary>
    public Tally? Tally { get; init; }

    public IReadOnlyList<UnitCancellation> Cancellations { get; init; } = [];

    /// <summary>Oldest first. The buyer owes the total minus these credits.</summary>
    public IReadOnlyList<Credit> Credits { get; init; } = [];

    /// <summary>
    /// Billing's latest balance, which says what became of each credit. Null until the order has a credit or a refund.
    /// </summary>
    public Balance? Balance { get; init; }

    private IEnumerable<UnitCancellation> PendingCancellations =>
        Cancellations.Where(cancellation => cancellation.Status == ChangeStatus.Pending);

    /// <summary>The value of the units that are cancelled, or returned for a refund.</summary>
    public decimal CreditedAmount() => Currency.Of(Content.Currency).Pad(Credits.Sum(credit => credit.Amount));

    public bool HasCancellation(Guid id) => Cancellations.Any(earlier => earlier.Id == id);

    /// <summary>Asks Shipping to cancel the units, because only Shipping knows whether they have left.</summary>
    public Outcome<Order> CancelUnits(Guid id, UnitsRequest request)
    {
        // The writer runs a decision again if it does not know whether the commit succeeded.
        if (HasCancellation(id))
        {
            return Outcome.Unchanged(this);
        }

        var counts = new LineCounts(this);
        var pending = PendingCancellations
            .SelectMany(cancellation => cancellation.Lines)
            .ToLookup(units => units.Line, units => units.Quantity);
        var lines = request.ToUnits(Content, line => Math.Max(0, counts.Open(line) - pending[line].Sum()), "open");
        if (Status == Cancelling)
        {
            return Refusal.Conflict("The whole order is being cancelled.");
        }

        if (Cancellations.Count >= MaxCancellations)
        {
            return Refusal.Conflict($"An order can have {MaxCancellations} cancellations of units at most.");
        }

        var next = WithCancellation(new(id, ChangeStatus.Pending, lines, request.Reason)).NextVersion();
        var requested = new OrderUnitsCancellationRequested(
            OrderId, next.Version, Content.Total, Content.Currency, id, lines, request.Reason);
        return new(next, requested);
    }

    /// <summary>Takes Shipping's new counts, and publishes which units were cancelled and which have left.</summary>
    private Outcome<Order> ApplyTally(Tally? tally)
    {
        if (tally is null || Tally?.Step >= tally.Step)
        {
            return new(this);
        }

        var reason = PendingCancellations.LastOrDefault(pending => tally.Cancellations.Contains(pending.Id))?.Reason;
        var next = WithTally(tally).WithNewCredit(reason);
        var before = new LineCounts(this);
        var after = new LineCounts(next);
        var cancelled = AddedUnits(before.Cancelled, after.Cancelled);
        var shipped = tally.Parcels == 0 ? [] : AddedUnits(before.Shipped, after.Shipped);

        List<IEvent> events = [];
        if (cancelled is not [])
        {
            next = next.NextVersion();
            events.Add(new OrderUnitsCancelled(
                OrderId, next.Version, Content.Total, Content.Currency, cancelled, tally, next.Credits));
        }

        if (shipped is not [])
        {
            next = next.NextVersion();
            events.Add(new OrderUnitsShipped(
                OrderId, next.Version, Content.Total, Content.Currency, shipped, tally, next.Credits));
        }

        return new(next, events);
    }

    private Outcome<Order> RefuseCancellation(Guid id)
    {
        var pending = PendingCancellations.FirstOrDefault(cancellation => cancellation.Id == id);
        if (pending is null)
        {
            return Outcome.Unchanged(this);
        }

        var next = WithCancellation(pending with { Status = ChangeStatus.TooLate }).NextVersion();
        return new(next, new OrderCancellationRefused(OrderId, next.Version, Content.Total, Content.Currency, id));
    }

    private Outcome<Order> RecordBalance(Balance balance)
    {
        var isNewer = balance.Revision > (Balance?.Revision ?? 0);
        return isNewer ? new(this with { Balance = balance }) : Outcome.Unchanged(this);
    }

    /// <summary>Adds a credit for the cancelled and refunded units that no earlier credit covers.</summary>
    private Order WithNewCredit(string? reason)
    {
        var counts = new LineCounts(this);
        var prices = new PriceBreakdown(Content);
        var credited = prices.CreditByTaxRate(counts.Cancelled, line => counts.Returned(line).Refunded);
        var amount = credited.Sum(part => part.Gross) - CreditedAmount();
        if (amount == 0)
        {
            return this;
        }

        // A credit from before version 1.2 has no taxes. The tax of a later credit then cannot be calculated either.
        var areTaxesKnown = Credits.All(credit => credit.Taxes is not null);
        var added = new Credit(Ids.Of($"{OrderId} credit {Credits.Count + 1}"), amount, reason)
        {
            Taxes = areTaxesKnown ? credited.Less(Credits.SelectMany(credit => credit.Taxes!)) : null,
        };
        return this with { Credits = [.. Credits, added] };
    }

    private List<Units> AddedUnits(Func<int, int> before, Func<int, int> after) =>
    [
        .. Content.Lines
            .Select((line, index) => new Units(index, line.Sku, after(index) - before(index)))
            .Where(units => units.Quantity > 0),
    ];

    private Order WithTally(Tally tally)
    {
        var made = PendingCancellations.Where(pending => tally.Cancellations.Contains(pending.Id));
        return WithCancellationsMade(made) with { Tally = tally };
    }

    private Order WithAllCancellationsMade() => WithCancellationsMade(PendingCancellations);

    private Order WithCancellationsMade(IEnumerable<UnitCancellation> cancellations)
    {
        var order = this;
        foreach (var cancellation in cancellations)
        {
            order = order.WithCancellation(cancellation with { Status = ChangeStatus.Made });
        }

        return order;
    }

    /// <summary>Adds the cancellation, or replaces the one that has its id.</summary>
    private Order WithCancellation(UnitCancellation changed)
    {
        if (!HasCancellation(changed.Id))
        {
            return this with { Cancellations = [.. Cancellations, changed] };
        }

        return this with { Cancellations = [.. Cancellations.Select(each => each.Id == changed.Id ? changed : each)] };
    }
}
