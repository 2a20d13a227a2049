namespace Orderflow.Notifications;

/// <summary>
/// The state of the order at the time when a mail or a text message becomes due. It is stored in the intent, so every
/// attempt says the same. An amount is null if it is not certain, and is then not printed.
/// </summary>
public sealed record Statement
{
    public bool IsOrderCancelled { get; init; }

    /// <summary>Whether some goods have neither shipped nor been cancelled.</summary>
    public bool HasOpenGoods { get; init; }

    /// <summary>Whether the units of some credit are unknown. The kept units are then unknown too.</summary>
    public bool HasUnknownUnits { get; init; }

    public IReadOnlyList<Units> Cancelled { get; init; } = [];

    public IReadOnlyList<Units> Returned { get; init; } = [];

    public IReadOnlyList<Units> ReturnedWithNoRefund { get; init; } = [];

    public decimal? Credited { get; init; }

    /// <summary>Whether the whole credited amount is left out of the charge, so that none of it is refunded.</summary>
    public bool IsCreditNotCharged { get; init; }

    public decimal? Charged { get; init; }

    public decimal? Refunded { get; init; }

    public decimal? ToRefund { get; init; }

    /// <summary>For a mail about cancelled units: the refund that those units bring.</summary>
    public decimal? RefundForUnits { get; init; }

    /// <summary>For a mail about cancelled units: they are left out of the charge.</summary>
    public bool AreUnitsNotCharged { get; init; }

    /// <summary>For an intent that was stored before version 1.2, which has only the order and the mail.</summary>
    public static Statement FromMailAlone(OrderPlaced order, Mail mail) =>
        new StatementBuilder(order, [mail], Standing.AsPlaced).StatementFor(mail);
}
