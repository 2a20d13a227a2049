using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>What the caller knows without asking the services.</summary>
/// <param name="Orders">The orders that the API accepted.</param>
/// <param name="UnitsIn">For each tracked SKU to audit, all units ever added to stock, except by returns.</param>
/// <param name="NoOtherOrders">Whether any other order is a fault, as on a system that started empty.</param>
public sealed record Expectations(
    IReadOnlyList<AcceptedOrder> Orders, IReadOnlyDictionary<string, long> UnitsIn, bool NoOtherOrders = false)
{
    /// <summary>The expected status of a mail that is not suppressed. Use <c>pending</c> if mail is held.</summary>
    public string MailStatus { get; init; } = "sent";
}

/// <summary>An order as it was sent. If <c>MustShip</c> is false, it may also be cancelled and fully undone.</summary>
public sealed record AcceptedOrder(Guid Id, NewOrder Request, decimal Total, bool MustShip = true)
{
    /// <summary>
    /// What staff refunded apart from cancellations and returns. If this is null, the audit assumes zero for an order
    /// that has cancellations or returns. For any other order it accepts the refunds that Billing reports.
    /// </summary>
    public decimal? RefundedByHand { get; init; }

    public string Name => $"order {Request.Reference ?? Id.ToString()}";

    public bool PaysByCard => Total > 0 && Request.Payment?.Method != "external";

    public bool IsMailed => Request is { Customer.Email.Length: > 0, Notify: not false };

    public string Delivery => Request.Delivery switch
    {
        null or "ship" => Request.Lines.Any(line => line.IsShipped()) ? "ship" : "none",
        var other => other,
    };
}
