namespace Orderflow.Orders;

/// <summary>The returned units of one line.</summary>
/// <param name="Claimed">The units that are in a return, unless that return is cancelled.</param>
/// <param name="Received">The claimed units that have arrived.</param>
/// <param name="Refunded">The received units for which a refund was granted.</param>
public sealed record ReturnedUnits(int Line, int Claimed = 0, int Received = 0, int Refunded = 0);

/// <summary>The counts are in the order's row, so the lock on that row prevents two returns of one unit.</summary>
public sealed partial record Order
{
    // Each credit is stored in the order's row, and may become a refund in the payment's row.
    private const int MaxCredits = 400;

    public IReadOnlyList<ReturnedUnits> Returned { get; init; } = [];

    public Outcome<Order> OpenReturn(Guid id, UnitsRequest request, IRows rows)
    {
        // The writer runs a decision again if it does not know whether the commit succeeded.
        if (rows.Find<Return>(id) is not null)
        {
            return Outcome.Unchanged(this);
        }

        var counts = new LineCounts(this);
        int Returnable(int line) => counts.Shipped(line) - counts.Returned(line).Claimed;

        var lines = request.ToUnits(Content, Returnable, "shipped and in no other return");
        if (Credits.Count >= MaxCredits)
        {
            return Refusal.Conflict($"An order can have {MaxCredits} returns and cancellations at most.");
        }

        var next = WithUnitsClaimed(lines).NextVersion();
        var requested = new OrderReturnRequested(
            OrderId, next.Version, Content.Total, Content.Currency, id, lines, request.Reason, rows.Now);
        return new Outcome<Order>(next, requested).Storing(Return.Of(this, requested));
    }

    /// <param name="restockAt">The location. Null if the units do not go back on sale.</param>
    public Outcome<Order> ReceiveReturn(Return parcel, string? restockAt, bool refund, DateTimeOffset now)
    {
        if (parcel.Status != ReturnStatus.Requested)
        {
            var wasRefunded = parcel.Refund is not null;
            var isRepeat =
                parcel.Status == ReturnStatus.Received && parcel.RestockedAt == restockAt && wasRefunded == refund;
            return isRepeat
                ? Outcome.Unchanged(this)
                : Refusal.Conflict($"The return is {Json.Name(parcel.Status)} already. Nothing was changed.");
        }

        var next = WithUnitsReceived(parcel.Units(), refund).WithNewCredit(parcel.Reason).NextVersion();
        var newCredits = next.Credits.Skip(Credits.Count);
        var amount = Currency.Of(Content.Currency).Pad(newCredits.Sum(credit => credit.Amount));
        var received = new OrderReturnReceived(
            OrderId,
            next.Version,
            Content.Total,
            Content.Currency,
            parcel.Id,
            parcel.Units(),
            restockAt,
            refund ? amount : null,
            next.Credits,
            now);
        return new Outcome<Order>(next, received).Storing(parcel.With(received));
    }

    public Outcome<Order> CancelReturn(Return parcel)
    {
        if (parcel.Status == ReturnStatus.Received)
        {
            return Refusal.Conflict("The return is received, so it cannot be cancelled.");
        }

        if (parcel.Status == ReturnStatus.Cancelled)
        {
            return Outcome.Unchanged(this);
        }

        var next = WithUnitsUnclaimed(parcel.Units()).NextVersion();
        var cancelled = new OrderReturnCancelled(OrderId, next.Version, Content.Total, Content.Currency, parcel.Id);
        return new Outcome<Order>(next, cancelled).Storing(parcel with { Status = ReturnStatus.Cancelled });
    }

    private Order WithUnitsClaimed(IReadOnlyList<Units> lines) =>
        WithReturned(lines, (counts, quantity) => counts with { Claimed = counts.Claimed + quantity });

    private Order WithUnitsUnclaimed(IReadOnlyList<Units> lines) =>
        WithReturned(lines, (counts, quantity) => counts with { Claimed = counts.Claimed - quantity });

    private Order WithUnitsReceived(IReadOnlyList<Units> lines, bool refund) =>
        WithReturned(lines, (counts, quantity) => counts with
        {
            Received = counts.Received + quantity,
            Refunded = counts.Refunded + (refund ? quantity : 0),
        });

    private Order WithReturned(IReadOnlyList<Units> lines, Func<ReturnedUnits, int, ReturnedUnits> change)
    {
        var counts = new LineCounts(this);
        var changed = lines.Select(units => change(counts.Returned(units.Line), units.Quantity));
        var all = changed.UnionBy(Returned, units => units.Line);
        return this with { Returned = [.. all.OrderBy(units => units.Line)] };
    }
}
