using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>What the caller knows without asking the services.</summary>
/// <param name="Orders">The orders that the API accepted.</param>
/// <param name="UnitsIn">For each tracked SKU to audit, all the units that ever went into stock, other than by a return.</param>
/// <param name="NoOtherOrders">Whether an order beyond <paramref name="Orders"/> is a fault, as on a system that started empty.</param>
public sealed record Expectations(IReadOnlyList<AcceptedOrder> Orders, IReadOnlyDictionary<string, long> UnitsIn, bool NoOtherOrders = false)
{
    /// <summary>The status of every mail that is not suppressed: <c>pending</c> where mail is held.</summary>
    public string MailStatus { get; init; } = "sent";
}

/// <summary>An order as it was sent. Unless it must ship, it may also end cancelled with everything undone.</summary>
public sealed record AcceptedOrder(Guid Id, NewOrder Request, decimal Total, bool MustShip = true)
{
    /// <summary>What staff refunded beside its cancellations and returns. Unless given: nothing if it has any of those, and otherwise Billing's word.</summary>
    public decimal? RefundedByHand { get; init; }

    public string Name => $"order {Request.Reference ?? Id.ToString()}";

    public bool PaysByCard => Total > 0 && Request.Payment?.Method != "external";

    public bool IsMailed => Request is { Customer.Email.Length: > 0, Notify: not false };

    public string Delivery => Request.Delivery is null or "ship" ? Request.Lines.Any(line => line.IsShipped()) ? "ship" : "none" : Request.Delivery;
}
