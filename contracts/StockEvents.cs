namespace Orderflow.Contracts;

/// <summary>Every line of the order is set aside.</summary>
[EventType("stock.reserved")]
public sealed record StockReserved(Guid OrderId) : IEvent
{
    /// <summary>Null if everything comes from <c>main</c> at once, and nothing has a weight.</summary>
    public Allocation? Allocation { get; init; }
}

/// <summary>The order is taken, and some of its units wait for goods.</summary>
[EventType("stock.backordered")]
public sealed record StockBackordered(Guid OrderId, Allocation Allocation) : IEvent;

/// <summary>Goods have arrived for units that waited. With the last of them comes <see cref="StockReserved"/> too.</summary>
[EventType("stock.allocated")]
public sealed record StockAllocated(Guid OrderId, Allocation Allocation) : IEvent;

/// <summary>Nothing is set aside. <c>Reason</c> is <c>out_of_stock</c> or <c>unknown_sku</c>.</summary>
[EventType("stock.rejected")]
public sealed record StockRejected(Guid OrderId, string Reason, IReadOnlyList<string> ShortSkus) : IEvent;

/// <summary>What was set aside is for sale again.</summary>
[EventType("stock.released")]
public sealed record StockReleased(Guid OrderId) : IEvent;

/// <summary>What was set aside has left the warehouse.</summary>
[EventType("stock.deducted")]
public sealed record StockDeducted(Guid OrderId) : IEvent;

/// <summary>The stock has followed an open order's parcels and cancellations, up to this <see cref="Tally.Step"/>.</summary>
[EventType("stock.units_settled")]
public sealed record StockUnitsSettled(Guid OrderId, int Step) : IEvent;

/// <summary>A return is booked. <c>Restocked</c> is what is for sale again, which may be nothing.</summary>
[EventType("stock.returned")]
public sealed record StockReturned(Guid OrderId, Guid ReturnId, IReadOnlyList<Allotment> Restocked) : IEvent;

/// <summary>A SKU's available units have fallen to its <c>LowStockAt</c> or under. It is about no order.</summary>
[EventType("stock.low", IsAboutOrder = false)]
public sealed record StockLow(Guid OrderId, string Sku, string? Description, long Available, long LowStockAt) : IEvent;

/// <summary>A location is new or has changed. Of several, the latest <c>At</c> holds. It is about no order.</summary>
[EventType("stock.location_changed", IsAboutOrder = false)]
public sealed record StockLocationChanged(Guid OrderId, string Code, string Name, Address? Address, int? Priority, DateTimeOffset At) : IEvent;
