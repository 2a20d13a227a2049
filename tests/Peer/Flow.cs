using Orderflow.Billing;
using Orderflow.Inventory;
using Orderflow.Journal;
using Orderflow.Notifications;
using Orderflow.Orders;
using Orderflow.Shipping;

namespace Orderflow.Peer;

/// <summary>What each of the six services hears and which outside calls it makes, as in its own Program.cs.</summary>
internal static class Flow
{
    public static PeerService Of(string? service, IServiceCollection services) => service switch
    {
        "Orders" => PeerService.On<OrdersDb>("orders")
            .Observe<StockReserved, Order>(Order.Handle)
            .Observe<StockRejected, Order>(Order.Handle)
            .Observe<PaymentAuthorized, Order>(Order.Handle)
            .Observe<PaymentProcessing, Order>(Order.Handle)
            .Observe<PaymentDeclined, Order>(Order.Handle)
            .Observe<ShipmentDispatched, Order>(Order.Handle)
            .Observe<ShipmentDelivered, Order>(Order.Handle)
            .Observe<ShipmentCancelled, Order>(Order.Handle)
            .Observe<ShipmentChanged, Order>(Order.Handle)
            .Observe<ShipmentChangeRefused, Order>(Order.Handle),

        "Inventory" => PeerService.On<InventoryDb>("inventory")
            .Observe<OrderPlaced, Reservation>(Reservation.Reserve)
            .Observe<OrderShipped, Reservation>(Reservation.Deduct)
            .Observe<OrderCancelled, Reservation>(Reservation.Release),

        "Billing" => Billing(services),

        "Shipping" => Shipping(services),

        "Notifications" => PeerService.On<NotificationsDb>("notifications")
            .Observe<OrderPlaced, Correspondence>(Correspondence.Placed)
            .Observe<OrderChanged, Correspondence>(Correspondence.Changed)
            .Observe<OrderShipped, Correspondence>(Correspondence.Shipped)
            .Observe<ShipmentTrackingCorrected, Correspondence>(Correspondence.Corrected)
            .Observe<OrderCancelled, Correspondence>(Correspondence.Cancelled)
            .Observe<PaymentRefunded, Correspondence>(Correspondence.Refunded),

        "Journal" => PeerService.On<JournalDb>("journal")
            .ObserveEverything(Recorder.Record),

        _ => throw new SettingException("Service must be Orders, Inventory, Billing, Shipping, Notifications or Journal."),
    };

    private static PeerService Billing(IServiceCollection services)
    {
        services.AddSingleton(provider => new ProviderCalls([new SandboxProvider(
            provider.GetRequiredService<Commits>().WriteLedgerAsync, new(), TimeProvider.System)], new()));
        return PeerService.On<BillingDb>("billing")
            .Observe<OrderPlaced, Payment>(Payment.Open)
            .Observe<OrderShipped, Payment>(Payment.Capture)
            .Observe<OrderCancelled, Payment>(Payment.Void)
            .Perform<AuthorizePayment, ProviderCalls>()
            .Perform<CapturePayment, ProviderCalls>()
            .Perform<VoidPayment, ProviderCalls>()
            .Perform<RefundPayment, ProviderCalls>();
    }

    private static PeerService Shipping(IServiceCollection services)
    {
        services.AddSingleton(new SandboxCarrier(new()));
        return PeerService.On<ShippingDb>("shipping")
            .Observe<OrderPlaced, Shipment>((shipment, order, rows) => Shipment.Plan(shipment, order, DispatchMode.Sandbox, rows))
            .Observe<OrderConfirmed, Shipment>((shipment, order) => Shipment.Release(shipment, order, DispatchMode.Sandbox))
            .Observe<OrderChangeRequested, Shipment>(Shipment.Change)
            .Observe<OrderCancellationRequested, Shipment>((shipment, order, rows) => Shipment.Stop(shipment, order, DispatchMode.Sandbox, rows))
            .Observe<OrderCancelled, Shipment>(Shipment.Cancel)
            .Observe<PaymentLost, Shipment>(Shipment.HoldForPayment)
            .Observe<PaymentRecovered, Shipment>((shipment, news) => Shipment.ReleasePaymentHold(shipment, news, DispatchMode.Sandbox))
            .Perform<BookParcel, SandboxCarrier>();
    }
}
