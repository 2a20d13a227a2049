namespace Orderflow.Journal;

public enum AttemptOutcome { Delivered, Retrying, Abandoned, Disabled }

/// <summary>
/// One request to a receiver. A subscription's ids repeat after <see cref="MaxKept"/> attempts, so a new attempt
/// overwrites the oldest.
/// </summary>
public sealed record Attempt(string Id, Guid SubscriptionId, long Number, AttemptView View) : Row
{
    public const int MaxKept = 10_000;

    public override object Key => Id;

    /// <summary>Copied from the view's JSON into a column, for searches.</summary>
    public Guid OrderId { get; init; } = View.OrderId;

    /// <summary>Copied from the view's JSON into a column, for pruning.</summary>
    public DateTimeOffset At { get; init; } = View.At;

    public static Attempt Of(Guid subscription, long number, AttemptView view) =>
        new($"{subscription:N}/{number % MaxKept}", subscription, number, view);

    public Attempt WithoutResponseBody() =>
        this with { View = View with { Error = ReceiverResponse.WithoutBody(View.Error) } };
}

public sealed record AttemptView(
    Guid EventId,
    string Type,
    Guid OrderId,
    string Cursor,
    int Attempt,
    DateTimeOffset At,
    int DurationMs,
    AttemptOutcome Outcome,
    int? StatusCode,
    string? Error,
    DateTimeOffset? NextAttemptAt);
