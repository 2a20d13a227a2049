namespace Orderflow.Billing;

/// <summary>Where a payment is. Billing's rules decide by this state. docs/money.md has a diagram.</summary>
public enum PaymentState
{
    /// <summary>Another event has overtaken <c>order.placed</c>, so Billing has no payment method yet.</summary>
    AwaitingOrder,

    /// <summary>The cancellation has overtaken <c>order.placed</c>, so the order will charge nothing.</summary>
    CancelledBeforeOrder,

    /// <summary>Billing is asking the provider to hold the money.</summary>
    Authorizing,

    /// <summary>The buyer pays with no hold, as by direct debit. A check will show when the money is there.</summary>
    Processing,

    /// <summary>The provider holds the money. An order that is free or paid elsewhere gets here with no hold.</summary>
    Authorized,

    /// <summary>The provider has refused the payment, or the charge does not match the order.</summary>
    Declined,

    /// <summary>
    /// Version 1.0 declined a charge that was already paid, and told the shop to place the order again as paid
    /// elsewhere. The money may have paid for that second order, so Billing neither records nor refunds it.
    /// </summary>
    DeclinedButPaid,

    /// <summary>No money is held any longer: the order was cancelled, or the hold ended at the provider.</summary>
    Voided,

    /// <summary>The money has been taken. A part of it may have been refunded.</summary>
    Captured,

    /// <summary>The order has shipped, and the money could not be taken. Staff can retry the capture.</summary>
    CaptureFailed,

    /// <summary>All the captured money has been refunded.</summary>
    Refunded,
}

/// <summary>A <see cref="PaymentState"/> in less detail, as the API shows it and the database stores it.</summary>
public enum PaymentStatus { Pending, Authorized, Declined, Voided, Captured, CaptureFailed, Refunded }

/// <summary>What must happen to the money: a shipped order is captured, and a cancelled order is voided.</summary>
public enum Settlement { Capture, Void }
