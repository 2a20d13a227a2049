namespace Orderflow.Billing;

/// <summary>Up to which time a provider's events have been read. A restore sets it back, so they are reread.</summary>
public sealed record EventPosition(string Id, DateTimeOffset Until) : Row
{
    public override object Key => Id;
}

/// <summary>Reads Stripe's list of events, so that the payments agree with Stripe even if no webhook arrives.</summary>
public sealed class StripePoll(
    StripeProvider stripe, StripeSettings settings, Writer writer, TimeProvider time, ILogger<StripePoll> log)
    : Loop(log)
{
    private const string PositionId = "stripe";
    private const int MissedPollsBeforeListing = 5;

    // Polls overlap, because Stripe's clock may differ, and an event may be listed a little after its time.
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan StripeKeepsEventsFor = TimeSpan.FromDays(30);

    private static readonly Discrepancy Unread = new(
        "provider_unread", "Let Billing__Stripe__ApiKey read events, and see that Stripe can be reached.");

    private static readonly Discrepancy Expired = new(
        "provider_gap",
        "Compare Stripe's refunds, disputes and payments of that time with the file under Accounts. "
        + "Then dismiss this.");

    // What this replica's last poll has read. The next poll skips those events when it meets them in the overlap.
    private DateTimeOffset _lastPollAt;
    private HashSet<string> _lastPollIds = [];

    protected override async Task StepAsync(CancellationToken stopping)
    {
        var now = time.GetUtcNow();
        var position = await ReadPositionAsync(now, stopping);
        try
        {
            // If the position is behind the last poll, a restore may have lost what that poll did.
            var handledIds = position.Until < _lastPollAt ? [] : _lastPollIds;
            _lastPollIds = await HandleEventsAsync(position.Until - Overlap, handledIds, stopping);
            _lastPollAt = now;
            await writer.WriteAsync(rows => Advance(rows, position, now), stopping);
        }
        catch (Exception error) when (IsOutage(error) && !stopping.IsCancellationRequested)
        {
            log.LogWarning("Stripe's events could not be read: {Reason}", Errors.Describe(error));
            await writer.WriteAsync(rows => ListIfOverdue(rows, position, now), stopping);
        }

        await Task.Delay(settings.PollInterval, time, stopping);
    }

    private static bool IsOutage(Exception error) =>
        error is IOException or HttpRequestException or TaskCanceledException;

    private static Outcome Advance(IRows rows, EventPosition position, DateTimeOffset now)
    {
        // Meanwhile another replica may have moved the position, or a restore may have set it back.
        var isUnchanged = rows.Find<EventPosition>(PositionId) == position;
        var outcome = isUnchanged ? new Outcome<EventPosition>(position with { Until = now }) : Outcome.Nothing;
        outcome = outcome.Listing(rows, Unread, when: false);

        var oldestKept = now - StripeKeepsEventsFor;
        if (position.Until >= oldestKept)
        {
            return outcome;
        }

        var gap = $"from {Discrepancy.Spell(position.Until)} to {Discrepancy.Spell(oldestKept)}";
        return outcome.Listing(rows, Expired.Saying("provider", $"It no longer has its events {gap}."));
    }

    private Outcome ListIfOverdue(IRows rows, EventPosition position, DateTimeOffset now)
    {
        var isOverdue = position.Until + (settings.PollInterval * MissedPollsBeforeListing) < now;
        var since = Discrepancy.Spell(position.Until);
        var unread = Unread.Saying("billing", $"It has not read Stripe's events since {since}. Its log says why.");
        return Outcome.Nothing.Listing(rows, unread, when: isOverdue);
    }

    /// <summary>The first poll ever stores its own time as the position.</summary>
    private async Task<EventPosition> ReadPositionAsync(DateTimeOffset now, CancellationToken stopping)
    {
        var outcome = await writer.WriteAsync(
            rows => new Outcome<EventPosition>(rows.Find<EventPosition>(PositionId) ?? new(PositionId, now)), stopping);
        return ((Outcome<EventPosition>)outcome).State;
    }

    /// <summary>Returns the ids of all the events that Stripe has listed.</summary>
    private async Task<HashSet<string>> HandleEventsAsync(
        DateTimeOffset since, HashSet<string> handledIds, CancellationToken stopping)
    {
        HashSet<string> listedIds = [];
        HashSet<(string? PaymentIntent, Guid? TaggedOrder)> checkedCharges = [];
        await foreach (var page in stripe.ListEventsAsync(since, stopping))
        {
            List<StripeEvent> toHandle = [];
            foreach (var listed in page)
            {
                var isNew = listedIds.Add(listed.Id) && !handledIds.Contains(listed.Id);

                // One check reads the charge's current state, so it serves for all the events about that charge.
                if (isNew && checkedCharges.Add((listed.PaymentIntent, listed.TaggedOrder)))
                {
                    toHandle.Add(listed);
                }
            }

            await Task.WhenAll(toHandle.Select(listed => writer.WriteAsync(listed.Handle, stopping)));
        }

        return listedIds;
    }
}
