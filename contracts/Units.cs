namespace Orderflow.Contracts;

/// <summary>Units of one of an order's lines. <c>Line</c> counts from 0.</summary>
public sealed record Units(int Line, string Sku, int Quantity);

/// <summary>Units of one line, and the location that they ship from.</summary>
public sealed record PickedUnits(int Line, string Sku, int Quantity, string Location);

/// <summary>
/// All the units that have shipped and all that have been cancelled so far. The counts only grow, so of several tallies
/// the one with the highest <c>Step</c> is the current one. <c>Cancellations</c> are the ids of the cancellations that
/// the tally includes. <c>Parcels</c> counts the <see cref="ShipmentParcelDispatched"/> events.
/// </summary>
public sealed record Tally(
    int Step,
    IReadOnlyList<PickedUnits> Shipped,
    IReadOnlyList<Units> Cancelled,
    IReadOnlyList<Guid> Cancellations,
    int Parcels);

/// <summary>Money that the buyer no longer owes, because units were cancelled or returned.</summary>
public sealed record Credit(Guid Id, decimal Amount, [property: Personal] string? Reason)
{
    /// <summary>
    /// The reason of a credit or a refund that copies a change in a connected shop. The shop has already returned the
    /// money itself.
    /// </summary>
    public const string ChangedInShop = "Changed in the shop";

    /// <summary>The amount, split by tax rate. Null if the order has a credit from before version 1.2.</summary>
    public IReadOnlyList<TaxPart>? Taxes { get; init; }
}
