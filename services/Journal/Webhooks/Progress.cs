namespace Orderflow.Journal;

/// <summary>
/// How far a subscription has come in the history: every event up to <c>Cursor</c> is finished, queued or not wanted.
/// This row changes with every delivery. It is separate from <see cref="Subscription"/>, because a change to that row
/// wakes every replica.
/// </summary>
public sealed record Progress(Guid Id, long Cursor) : Row
{
    public override object Key => Id;

    /// <summary>The replica that holds the lease, and so delivers, until <see cref="LeasedUntil"/>.</summary>
    public Guid? Owner { get; init; }

    public DateTimeOffset LeasedUntil { get; init; }

    public long Attempts { get; init; }

    public long Delivered { get; init; }

    public long Abandoned { get; init; }

    public DateTimeOffset? LastDeliveredAt { get; init; }

    public string? LastError { get; init; }

    public DateTimeOffset? LastErrorAt { get; init; }

    /// <summary>No request is sent before this time, because the receiver is overloaded.</summary>
    public DateTimeOffset HeldUntil { get; init; }

    public Progress WithoutLease() => this with { Owner = null, LeasedUntil = default };

    public Progress WithoutResponseBody() => this with { LastError = ReceiverResponse.WithoutBody(LastError) };
}
