namespace Orderflow.Orders;

public enum ReturnStatus { Requested, Received, Cancelled }

public sealed record ReturnLine(int Line, string Sku, string? Description, int Quantity)
{
    /// <summary>
    /// How many of its units went back into the stock: none for a custom item or an untracked SKU. Null until Inventory
    /// has booked the return, and for one that it booked before version 1.2.
    /// </summary>
    public int? Restocked { get; init; }
}

/// <summary>
/// Units that the buyer sends back. It repeats some of the order's details, because the warehouse may not read orders.
/// </summary>
public sealed record Return(
    Guid Id,
    Guid OrderId,
    string? Reference,
    IReadOnlyList<ReturnLine> Lines,
    [property: Personal] string? Reason,
    DateTimeOffset RequestedAt,
    string Currency) : Row
{
    public override object Key => Id;

    public ReturnStatus Status { get; init; }

    public DateTimeOffset? ReceivedAt { get; init; }

    /// <summary>The location where its units went back on sale.</summary>
    public string? RestockedAt { get; init; }

    /// <summary>What its units are worth. Null unless a refund was granted.</summary>
    public decimal? Refund { get; init; }

    /// <summary>The credit that it made. Null if it made none, or was received before version 1.2.</summary>
    public Guid? CreditId { get; init; }

    public static Return Of(Order order, OrderReturnRequested request)
    {
        var lines = request.Lines.Select(units =>
            new ReturnLine(units.Line, units.Sku, order.Content.Lines[units.Line].Description, units.Quantity));
        return new(
            request.ReturnId,
            order.OrderId,
            order.Reference,
            [.. lines],
            request.Reason,
            request.RequestedAt,
            request.Currency);
    }

    /// <summary>Only Inventory knows which SKUs it tracks. It restocks all returned units of such a SKU.</summary>
    public static Outcome RecordRestocked(StockReturned booked, IRows rows)
    {
        if (rows.Find<Return>(booked.ReturnId) is not { } known)
        {
            return Outcome.Nothing;
        }

        var skus = booked.Restocked.Select(units => units.Sku).ToHashSet();
        var lines = known.Lines.Select(line => line with { Restocked = skus.Contains(line.Sku) ? line.Quantity : 0 });
        return new Outcome<Return>(known with { Lines = [.. lines] });
    }

    public Return With(OrderReturnReceived receipt) => this with
    {
        Status = ReturnStatus.Received,
        ReceivedAt = receipt.ReceivedAt,
        RestockedAt = receipt.RestockAt,
        Refund = receipt.Refund,
        CreditId = receipt is { Refund: > 0, Credits: [.., var made] } ? made.Id : null,
    };

    public List<Units> Units() => [.. Lines.Select(line => new Units(line.Line, line.Sku, line.Quantity))];
}
