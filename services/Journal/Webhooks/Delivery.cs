namespace Orderflow.Journal;

/// <summary>An event that a subscription's receiver has not accepted yet. The event itself is in the history.</summary>
public sealed record Delivery(string Id, Guid SubscriptionId, long Cursor, Guid OrderId) : Row
{
    public override object Key => Id;

    public int Failures { get; init; }

    public DateTimeOffset FailedAt { get; init; }

    public DateTimeOffset DueAt { get; init; }

    public static Delivery Of(Guid subscription, StoredEvent stored) =>
        new($"{subscription:N}/{stored.Cursor}", subscription, stored.Cursor, stored.OrderId);

    /// <summary>After its subscription is resumed, a delivery is due at once and has all its retries again.</summary>
    public Delivery WithoutFailuresBefore(DateTimeOffset resumedAt) =>
        Failures > 0 && FailedAt < resumedAt ? this with { Failures = 0, DueAt = default } : this;
}
