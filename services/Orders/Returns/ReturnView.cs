namespace Orderflow.Orders;

/// <summary>A return, with the latest balance of its order.</summary>
public sealed record ReturnWithBalance(Return Return, Balance? Balance);

/// <summary>
/// A return as the API shows it. <c>Location</c> is where it was restocked. <c>CreditAmount</c> is what its units are
/// worth. <c>RefundAmount</c> is what the buyer gets back, which can be less. <c>RefundStatus</c> is one of
/// <see cref="PayoutStatuses"/>.
/// </summary>
public sealed record ReturnView(
    Guid Id,
    Guid OrderId,
    string? Reference,
    ReturnStatus Status,
    IReadOnlyList<ReturnLine> Lines,
    string? Reason,
    DateTimeOffset RequestedAt,
    DateTimeOffset? ReceivedAt,
    bool? Restock,
    string? Location,
    bool? Refund,
    decimal? RefundAmount,
    string Currency,
    decimal? CreditAmount,
    string? RefundStatus)
{
    public static IQueryable<ReturnWithBalance> WithBalances(IQueryable<Return> returns, OrdersDb db) =>
        returns.Select(parcel => new ReturnWithBalance(
            parcel,
            db.Orders.Where(order => order.OrderId == parcel.OrderId).Select(order => order.Balance).FirstOrDefault()));

    public static ReturnView Of(ReturnWithBalance found)
    {
        var parcel = found.Return;
        var isReceived = parcel.ReceivedAt is not null;
        var payout = PayoutOf(parcel, found.Balance?.Credits ?? []);
        return new(
            parcel.Id,
            parcel.OrderId,
            parcel.Reference,
            parcel.Status,
            parcel.Lines,
            parcel.Reason,
            parcel.RequestedAt,
            parcel.ReceivedAt,
            Restock: isReceived ? parcel.RestockedAt is not null : null,
            Location: parcel.RestockedAt,
            Refund: isReceived ? parcel.Refund is not null : null,
            RefundAmount: payout?.Refund ?? parcel.Refund,
            parcel.Currency,
            CreditAmount: parcel.Refund,
            RefundStatus: payout?.Status ?? StatusBeforeBillingAnswers(parcel));
    }

    private static CreditPayout? PayoutOf(Return parcel, IReadOnlyList<CreditPayout> payouts)
    {
        if (parcel.CreditId is not null)
        {
            return payouts.FirstOrDefault(payout => payout.Id == parcel.CreditId);
        }

        // A return from before version 1.2 does not name its credit, so this looks for credits of the same amount.
        // That works only if all of them had the same result.
        var alike = payouts
            .Where(payout => payout.Amount == parcel.Refund)
            .DistinctBy(payout => (payout.Refund, payout.Status))
            .ToList();
        return alike is [var only] ? only : null;
    }

    private static string? StatusBeforeBillingAnswers(Return parcel) => parcel switch
    {
        { CreditId: not null } => PayoutStatuses.Pending,
        { Refund: 0 } => PayoutStatuses.NotCharged,
        _ => null,
    };
}
