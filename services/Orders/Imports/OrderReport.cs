namespace Orderflow.Orders;

/// <summary>
/// One order of a file. A dry run gives a new order no id, and shows the <c>Content</c> of the first hundred orders.
/// </summary>
public sealed record ImportedOrder(
    int Row,
    string Reference,
    bool IsNew,
    Guid? Id,
    decimal Total,
    string Currency,
    bool ChargesCard,
    OrderContent? Content);

public sealed record SkippedOrder(int Row, string Reference, string Reason);

/// <summary>
/// An order that the file shows as cancelled in the shop. If it is <c>cancelling</c> here and its parcel has left, it
/// still ships.
/// </summary>
public sealed record CancelledOrder(int Row, string Reference, Guid Id, OrderStatus Status);

/// <summary>What an import did, or would do. <c>Items</c> lists the new orders first.</summary>
public sealed record OrderReport(
    bool DryRun, SheetFormat Read, int Created, int Unchanged, int Skipped,
    IReadOnlyList<ImportedOrder> Items, IReadOnlyList<SkippedOrder> SkippedOrders, IReadOnlyList<Remark> Remarks)
{
    /// <summary>
    /// Zero, since every order is listed. It lets a client read this report as it reads a stock report.
    /// </summary>
    public int ItemsLeftOut => Created + Unchanged - Items.Count;

    public int Cancelled => CancelledOrders.Count;

    public IReadOnlyList<CancelledOrder> CancelledOrders { get; init; } = [];
}
