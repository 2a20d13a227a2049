namespace Orderflow.Inventory;

/// <summary>
/// <c>Opening</c> is what was on hand when the ledger began. A <c>Count</c> and an <c>Import</c> set a figure; the others move goods.
/// <c>Restored</c> stands for goods whose receipt a restore has lost, and which orders had taken.
/// </summary>
public enum MovementCause { Opening, Count, Import, Adjustment, Shipped, Restored, Returned }

/// <summary>One change to a SKU's units on hand. A SKU's movements are numbered from 1, and their deltas sum to what is on hand.</summary>
public sealed record Movement(string Sku, long Number, DateTimeOffset At, MovementCause Cause, long Delta, long OnHand, Guid? OrderId, string? Reason) : Row
{
    public override object Key => (Sku, Number);

    /// <summary>Where the delta was. <c>OnHand</c> is of all locations.</summary>
    public string Location { get; init; } = Allocation.Main;
}
