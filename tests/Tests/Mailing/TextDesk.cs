using Orderflow.Chassis;
using Orderflow.Contracts;
using Orderflow.Notifications;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Mailing;

/// <summary>Notifications' decisions on a <see cref="Desk"/>, with texts on.</summary>
internal static class TextDesk
{
    public const string Number = "+447700900123";

    public static readonly Texting Texting = new(new() { Provider = SmsProvider.Sandbox });

    public static readonly OrderPlaced Placed = Split.Placed with { Customer = Split.Placed.Customer with { Phone = "07700 900123", SmsOptIn = true } };

    public static PaymentRefunded Refund(decimal amount) => new(Facts.Id, Guid.NewGuid(), amount, amount, "GBP", null);

    /// <summary>Handles an event as <see cref="BuyerMessages"/> does.</summary>
    public static Outcome Hear(Desk desk, IEvent fact)
    {
        var mails = desk.Find<Correspondence>(fact.OrderId);
        return fact switch
        {
            OrderPlaced order => WithTexts(order, Correspondence.Placed),
            OrderChanged change => WithTexts(change, Correspondence.Changed),
            ShipmentParcelDispatched parcel => WithTexts(parcel, Correspondence.ParcelDispatched),
            PaymentRefunded refund => WithTexts(refund, Correspondence.Refunded),
            OrderCancelled order => WithTexts(order, Correspondence.Cancelled),
            OrderUnitsCancelled order => WithTexts(order, Correspondence.UnitsCancelled),
            OrderReturnReceived order => WithTexts(order, Correspondence.ReturnReceived),
            PaymentBalanceChanged payment => WithTexts(payment, Correspondence.BalanceChanged),
            PaymentRefundFailed refund => Correspondence.RefundFailed(mails, refund),
            _ => WithTexts((OrderShipped)fact, Correspondence.Shipped),
        };

        Outcome WithTexts<TEvent>(TEvent received, MailDecision<TEvent> decide) =>
            Texting.WithTexts(decide)(mails, received, desk);
    }

    public static Desk Hearing(this Desk desk, params IEvent[] facts)
    {
        Array.ForEach(facts, fact => desk.Apply(Hear(desk, fact)));
        return desk;
    }

    public static Correspondence Mails(this Desk desk) => desk.Find<Correspondence>(Facts.Id)!;

    public static IReadOnlyList<TextMessage> Texts(this Desk desk) => desk.Find<TextThread>(Facts.Id)?.Texts ?? [];

    public static List<SendText> TextCalls(this Desk desk) => [.. desk.Intended.OfType<SendText>()];
}
