namespace Orderflow.Orders;

/// <summary>Of one line: the units in returns that are not cancelled, those of them that are back, and those of these that are refunded.</summary>
public sealed record ReturnedUnits(int Line, int Claimed = 0, int Received = 0, int Refunded = 0);

/// <summary>The counts are in the order's row, so its lock is what stops two returns of one unit.</summary>
public sealed partial record Order
{
    // Each is in the order's row, and may be a refund in its payment's.
    private const int MaxCredits = 400;

    public IReadOnlyList<ReturnedUnits> Returned { get; init; } = [];

    public Outcome<Order> OpenReturn(Guid id, UnitsRequest request, IRows rows)
    {
        // The writer decides again when a commit's answer was lost.
        if (rows.Find<Return>(id) is not null)
        {
            return Outcome.Unchanged(this);
        }

        var counts = new LineCounts(this);
        var lines = request.Of(Content, line => counts.Shipped(line) - counts.Returned(line).Claimed, "shipped and in no other return");
        var news = new OrderReturnRequested(OrderId, Version + 1, Content.Total, Content.Currency, id, lines, request.Reason, rows.Now);
        return Credits.Count >= MaxCredits
            ? Refusal.Conflict($"An order can have {MaxCredits} returns and cancellations at most.")
            : Claiming(lines, sign: 1).Become(Status, _ => news).Storing(Return.Of(this, news));
    }

    /// <param name="restockAt">Null for units that are not for sale again.</param>
    public Outcome<Order> ReceiveReturn(Return parcel, string? restockAt, bool refund, DateTimeOffset now)
    {
        if (parcel.Status != ReturnStatus.Requested)
        {
            return (parcel.Status, parcel.RestockedAt, parcel.Refund is not null) == (ReturnStatus.Received, restockAt, refund)
                ? Outcome.Unchanged(this)
                : Refusal.Conflict($"The return is {Json.Name(parcel.Status)} already. Nothing was changed.");
        }

        var after = Receiving(parcel.Units(), refund).Crediting(parcel.Reason);
        var amount = Currency.Of(Content.Currency).Pad(after.Credits.Skip(Credits.Count).Sum(credit => credit.Amount));
        var news = new OrderReturnReceived(OrderId, Version + 1, Content.Total, Content.Currency, parcel.Id, parcel.Units(), restockAt, refund ? amount : null, after.Credits, now);
        return after.Become(Status, _ => news).Storing(parcel.With(news));
    }

    public Outcome<Order> CancelReturn(Return parcel) => parcel.Status switch
    {
        ReturnStatus.Requested => Claiming(parcel.Units(), sign: -1)
            .Become(Status, next => new OrderReturnCancelled(OrderId, next.Version, Content.Total, Content.Currency, parcel.Id))
            .Storing(parcel with { Status = ReturnStatus.Cancelled }),
        ReturnStatus.Received => Refusal.Conflict("The return is received, so it cannot be cancelled."),
        _ => Outcome.Unchanged(this),
    };

    private Order Claiming(IReadOnlyList<Units> lines, int sign) => Counting(lines, (counts, units) => counts with { Claimed = counts.Claimed + (sign * units) });

    private Order Receiving(IReadOnlyList<Units> lines, bool refund) =>
        Counting(lines, (counts, units) => counts with { Received = counts.Received + units, Refunded = counts.Refunded + (refund ? units : 0) });

    private Order Counting(IReadOnlyList<Units> lines, Func<ReturnedUnits, int, ReturnedUnits> change)
    {
        var counts = new LineCounts(this);
        return this with { Returned = [.. lines.Select(units => change(counts.Returned(units.Line), units.Quantity)).UnionBy(Returned, units => units.Line).OrderBy(units => units.Line)] };
    }
}
