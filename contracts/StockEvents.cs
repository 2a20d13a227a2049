namespace Orderflow.Contracts;

/// <summary>Every line of the order is set aside.</summary>
[EventType("stock.reserved")]
public sealed record StockReserved(Guid OrderId) : IEvent;

/// <summary>Nothing is set aside. <c>Reason</c> is <c>out_of_stock</c> or <c>unknown_sku</c>.</summary>
[EventType("stock.rejected")]
public sealed record StockRejected(Guid OrderId, string Reason, IReadOnlyList<string> ShortSkus) : IEvent;

/// <summary>What was set aside is for sale again.</summary>
[EventType("stock.released")]
public sealed record StockReleased(Guid OrderId) : IEvent;

/// <summary>What was set aside has left the warehouse.</summary>
[EventType("stock.deducted")]
public sealed record StockDeducted(Guid OrderId) : IEvent;
