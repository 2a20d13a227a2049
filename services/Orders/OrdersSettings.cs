using System.ComponentModel.DataAnnotations;

namespace Orderflow.Orders;

public sealed class OrdersSettings
{
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan ConfirmationDeadline { get; set; } = TimeSpan.FromDays(1);

    /// <summary>The deadline while the buyer's bank is paying. A direct debit takes up to 14 working days.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan BankDeadline { get; set; } = TimeSpan.FromDays(21);

    /// <summary>
    /// How far the number of unconfirmed orders may grow in an overload, before new orders have to wait.
    /// See <see cref="OrderBacklog"/>.
    /// </summary>
    [Range(100, int.MaxValue)]
    public int MaxBacklog { get; set; } = 10_000;

    public TimeSpan DeadlineOf(bool awaitsBank) =>
        awaitsBank && BankDeadline > ConfirmationDeadline ? BankDeadline : ConfirmationDeadline;
}
