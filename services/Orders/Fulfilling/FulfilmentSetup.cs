namespace Orderflow.Orders;

internal static class FulfilmentSetup
{
    /// <summary>Lets some of an order's units wait for stock, leave in their own parcel, or be cancelled.</summary>
    public static void AddPartialFulfilment(this ServiceBuilder service) => service
        .Observe<StockBackordered, Order>(Order.Handle)
        .Observe<ShipmentParcelDispatched, Order>(Order.Handle)
        .Observe<ShipmentUnitsCancelled, Order>(Order.Handle)
        .Observe<ShipmentCancellationRefused, Order>(Order.Handle);
}
