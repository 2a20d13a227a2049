namespace Orderflow.Orders;

internal static class ChangeSetup
{
    /// <summary>Handles Shipping's answers to a request to correct an order.</summary>
    public static void AddChanges(this ServiceBuilder service) => service
        .Observe<ShipmentChanged, Order>(Order.Handle)
        .Observe<ShipmentChangeRefused, Order>(Order.Handle);
}
