namespace Orderflow.Orders;

internal static class ReturnSetup
{
    /// <summary>Records what Billing has refunded, what Inventory has restocked, and where it can restock.</summary>
    public static void AddReturns(this ServiceBuilder service) => service
        .Observe<PaymentBalanceChanged, Order>(Order.Handle)
        .Observe<StockReturned>(Return.RecordRestocked)
        .Observe<StockLocationChanged>(KnownLocation.Record);
}
