namespace Orderflow.Journal;

/// <summary>Decides whether and when an event is sent again.</summary>
public static class RetryPolicy
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan PauseWhenOverloaded = TimeSpan.FromSeconds(5);

    private static readonly int[] DelaysInSeconds =
        [1, 5, 30, 120, 600, 1_800, 3_600, 10_800, 21_600, 43_200, 86_400, 86_400];

    public static AttemptOutcome OutcomeOf(
        ReceiverResponse response, int attempt, DateTimeOffset? lastDeliveredAt, DateTimeOffset now)
    {
        if (response.Error is null)
        {
            return AttemptOutcome.Delivered;
        }

        if (response.Status == StatusCodes.Status410Gone)
        {
            return AttemptOutcome.Disabled;
        }

        if (attempt <= DelaysInSeconds.Length)
        {
            return AttemptOutcome.Retrying;
        }

        // A receiver that accepts other events will never accept this one, so the event is abandoned. A receiver that
        // accepts none is gone, so its subscription is disabled and keeps its events.
        var acceptsOtherEvents = lastDeliveredAt > now - Day;
        return acceptsOtherEvents ? AttemptOutcome.Abandoned : AttemptOutcome.Disabled;
    }

    /// <summary>The wait after a failed attempt. <paramref name="jitter"/>, from 0 to 1, varies it by ±10%.</summary>
    public static TimeSpan RetryDelay(ReceiverResponse response, int attempt, double jitter)
    {
        var seconds = DelaysInSeconds[Math.Min(attempt, DelaysInSeconds.Length) - 1];
        var scheduled = TimeSpan.FromSeconds(seconds * (0.9 + (0.2 * jitter)));
        var requested = RequestedDelay(response);
        return scheduled > requested ? scheduled : requested;
    }

    /// <summary>How long the whole subscription waits. These statuses are about the receiver, not one event.</summary>
    public static TimeSpan SubscriptionDelay(ReceiverResponse response) => response switch
    {
        { Status: 429 or 502 or 503 or 504, RetryAfter: not null } => RequestedDelay(response),
        { Status: 429 or 502 or 504 } => PauseWhenOverloaded,
        _ => TimeSpan.Zero,
    };

    /// <summary>The receiver's <c>Retry-After</c>, limited to a day.</summary>
    private static TimeSpan RequestedDelay(ReceiverResponse response) =>
        TimeSpan.FromTicks(Math.Clamp(response.RetryAfter?.Ticks ?? 0, 0, Day.Ticks));
}
