using System.Text.Json;

namespace Orderflow.Journal;

/// <summary>Parcels, cancelled units and returns come many times an order, so their types do not tell whether each was answered. Their contents do.</summary>
public sealed class PartsAudit(IReadOnlyList<IEvent> events)
{
    private static readonly JsonSerializerOptions Strict = new(Json.Options) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    private static readonly Dictionary<string, Type> Contracts = new[]
    {
        typeof(ShipmentParcelDispatched), typeof(ShipmentUnitsCancelled), typeof(ShipmentCancellationRefused), typeof(ShipmentCancelled),
        typeof(OrderUnitsCancellationRequested), typeof(OrderCancellationRefused), typeof(OrderUnitsShipped), typeof(OrderUnitsCancelled),
        typeof(OrderReturnReceived), typeof(OrderShipped), typeof(OrderCancelled), typeof(StockUnitsSettled), typeof(StockReturned), typeof(StockRejected),
        typeof(PaymentCaptured), typeof(PaymentRefunded), typeof(PaymentRefundPending), typeof(PaymentRefundFailed),
    }.ToDictionary(EventTypes.NameOf);

    /// <summary>An order with none of these has no parts.</summary>
    public static string[] Signs { get; } = ["shipment.parcel_dispatched", "shipment.units_cancelled", "order.units_cancellation_requested", "order.return_received"];

    /// <summary>The types that it reads.</summary>
    public static string[] Types { get; } = [.. Contracts.Keys];

    public static PartsAudit Of(IEnumerable<Envelope> stored) => new([.. stored.Select(Read).OfType<IEvent>()]);

    public IEnumerable<Debt> Debts()
    {
        var (isCancelled, hasEnded) = (events.Any(fact => fact is OrderCancelled), events.Any(fact => fact is OrderShipped or OrderCancelled));
        var atShipping = Last(All<ShipmentParcelDispatched>().Select(parcel => parcel.Tally).Concat(All<ShipmentUnitsCancelled>().Select(units => units.Tally)));
        var atOrders = Last(All<OrderUnitsShipped>().Select(units => units.Tally).Concat(All<OrderUnitsCancelled>().Select(units => units.Tally)));
        var refused = All<ShipmentCancellationRefused>().Select(answer => answer.CancellationId).ToList();
        var unanswered = All<OrderUnitsCancellationRequested>().Select(asked => asked.CancellationId).Except(refused).Except(All<ShipmentUnitsCancelled>().Select(units => units.CancellationId));
        (bool Holds, Debt Debt)[] duties =
        [
            (!isCancelled && !All<ShipmentCancelled>().Any() && unanswered.Any(), new("shipping", "order.units_cancellation_requested", "shipment.units_cancelled")),
            (!isCancelled && refused.Except(All<OrderCancellationRefused>().Select(answer => answer.CancellationId)).Any(), new("orders", "shipment.cancellation_refused", "order.cancellation_refused")),
            (!hasEnded && atShipping > atOrders, new("orders", "a parcel or a cancellation of units", "order.units_shipped or order.units_cancelled")),
            (!hasEnded && !All<StockRejected>().Any() && atOrders > All<StockUnitsSettled>().Select(stock => stock.Step).DefaultIfEmpty().Max(),
                new("inventory", "order.units_shipped or order.units_cancelled", "stock.units_settled")),
            (All<OrderReturnReceived>().Select(back => back.ReturnId).Except(All<StockReturned>().Select(back => back.ReturnId)).Any(), new("inventory", "order.return_received", "stock.returned")),
            (!isCancelled && KeepsTooMuch(), new("billing", "a credit for cancelled or returned units", "payment.refunded")),
        ];
        return duties.Where(duty => duty.Holds).Select(duty => duty.Debt);
    }

    /// <summary>The types of those that were announced twice for one parcel, return or refund.</summary>
    public IEnumerable<string> Repeats() => events
        .Select(fact => (Type: fact.GetType(), Subject: fact switch
        {
            ShipmentParcelDispatched parcel => $"{parcel.Parcel}",
            OrderReturnReceived back => $"{back.ReturnId}",
            StockReturned back => $"{back.ReturnId}",
            PaymentRefunded refund => $"{refund.RefundId}",
            _ => null,
        }))
        .Where(fact => fact.Subject is not null).CountBy(fact => fact).Where(alike => alike.Value > 1).Select(alike => EventTypes.NameOf(alike.Key.Type)).Distinct();

    private static int Last(IEnumerable<Tally> tallies) => tallies.Select(tally => tally.Step).DefaultIfEmpty().Max();

    // Another publisher's event may bear one of these names, and must not stop the audit of every order after it.
    private static IEvent? Read(Envelope stored)
    {
        try
        {
            return (IEvent?)JsonSerializer.Deserialize(stored.Data, Contracts[stored.Type], Strict);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private IEnumerable<T> All<T>() => events.OfType<T>();

    /// <summary>A refund that has failed is Billing's own to list.</summary>
    private bool KeepsTooMuch()
    {
        var owed = All<OrderUnitsCancelled>().Select(order => (order.Total, order.Credits)).Concat(All<OrderReturnReceived>().Select(order => (order.Total, order.Credits)))
            .Select(order => (decimal?)(order.Total - order.Credits.Sum(credit => credit.Amount))).Min();
        var refunds = All<PaymentRefunded>().Select(refund => (refund.RefundId, refund.Amount))
            .Concat(All<PaymentRefundPending>().Select(refund => (refund.RefundId, refund.Amount)))
            .Concat(All<PaymentRefundFailed>().Select(refund => (refund.RefundId, refund.Amount)));
        return All<PaymentCaptured>().Sum(taken => taken.Amount) - refunds.Distinct().Sum(refund => refund.Amount) > owed;
    }
}
