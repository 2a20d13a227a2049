namespace Orderflow.Orders;

/// <summary>
/// Counts each line's units by what has happened to them. Units that need no parcel, such as a download or a fee, count
/// as shipped or cancelled once the whole order is.
/// </summary>
public sealed class LineCounts(Order order)
{
    private readonly ILookup<int, int> _shipped =
        (order.Tally?.Shipped ?? []).ToLookup(units => units.Line, units => units.Quantity);

    private readonly ILookup<int, int> _cancelled =
        (order.Tally?.Cancelled ?? []).ToLookup(units => units.Line, units => units.Quantity);

    private readonly Dictionary<int, ReturnedUnits> _returns = order.Returned.ToDictionary(units => units.Line);

    public int Shipped(int line) => order.Status is OrderStatus.Shipped or OrderStatus.Delivered
        ? Ordered(line) - Cancelled(line)
        : _shipped[line].Sum();

    public int Cancelled(int line) => order.Status == OrderStatus.Cancelled ? Ordered(line) : _cancelled[line].Sum();

    public int Open(int line) => Ordered(line) - Shipped(line) - Cancelled(line);

    public ReturnedUnits Returned(int line) => _returns.GetValueOrDefault(line) ?? new(line);

    private int Ordered(int line) => order.Content.Lines[line].Quantity;
}
