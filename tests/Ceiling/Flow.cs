using MassTransit;

namespace Orderflow.Ceiling;

/// <summary>Each service's answers, without state: an order is confirmed on its payment alone, since stock never runs out.</summary>
internal sealed class Flow
{
    private long _heard;

    /// <summary>The messages whose answer, if any, the broker has confirmed.</summary>
    public long Heard => Interlocked.Read(ref _heard);

    public void Attach(string service, IReceiveEndpointConfigurator queue)
    {
        switch (service)
        {
            case "orders":
                On<StockReserved>(queue, _ => null);
                On<PaymentAuthorized>(queue, paid => new OrderConfirmed(paid.OrderId, 2, paid.Amount, paid.Currency));
                On<PaymentDeclined>(queue, unpaid => new OrderCancelled(unpaid.OrderId, 2, unpaid.Amount, unpaid.Currency, CancellationReasons.PaymentDeclined));
                On<ShipmentDispatched>(queue, parcel => new OrderShipped(parcel.OrderId, 3, 100.00m, "GBP", parcel.Carrier, parcel.TrackingNumber));
                On<ShipmentCancelled>(queue, _ => null);
                break;
            case "inventory":
                On<OrderPlaced>(queue, order => new StockReserved(order.OrderId));
                On<OrderShipped>(queue, order => new StockDeducted(order.OrderId));
                On<OrderCancelled>(queue, order => new StockReleased(order.OrderId));
                break;
            case "billing":
                On<OrderPlaced>(queue, order => order.PaymentMethod == "pm_card_visa"
                    ? new PaymentAuthorized(order.OrderId, order.Total, order.Currency)
                    : new PaymentDeclined(order.OrderId, order.Total, order.Currency, "card_declined"));
                On<OrderShipped>(queue, order => new PaymentCaptured(order.OrderId, order.Total, order.Currency));
                On<OrderCancelled>(queue, _ => null);
                break;
            case "shipping":
                On<OrderPlaced>(queue, order => new ShipmentPlanned(order.OrderId));
                On<OrderConfirmed>(queue, order => new ShipmentDispatched(order.OrderId, "Sandbox Post", "SBX00000000000000"));
                On<OrderCancelled>(queue, order => new ShipmentCancelled(order.OrderId));
                break;
            case "notifications":
                On<OrderPlaced>(queue, _ => null);
                On<OrderShipped>(queue, _ => null);
                On<OrderCancelled>(queue, _ => null);
                break;
            default:
                On<IEvent>(queue, _ => null);
                break;
        }
    }

    private void On<T>(IReceiveEndpointConfigurator queue, Func<T, IEvent?> answer) where T : class => queue.Handler<T>(async context =>
    {
        if (answer(context.Message) is { } fact)
        {
            await context.Publish(fact, fact.GetType());
        }

        Interlocked.Increment(ref _heard);
    });
}
