using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>Like the status, but an active subscription whose deliveries fail is <c>Failing</c>.</summary>
public enum SubscriptionState { Active, Failing, Paused, Disabled }

/// <summary><c>Lag</c> counts the queued events and the events of the history that are not checked yet.</summary>
public sealed record SubscriptionView(
    Guid Id, string Url, IReadOnlyList<string> Types, string? Filter, Payload Payload, string From,
    SubscriptionStatus Status, bool Paused, DateTimeOffset CreatedAt,
    string Cursor, int Queued, long Lag, long Delivered, long Abandoned,
    DateTimeOffset? LastDeliveredAt, string? LastError, DateTimeOffset? LastErrorAt,
    string? Secret)
{
    public SubscriptionState State { get; init; }

    public string Etag { get; init; } = "";

    /// <summary>Sentences about settings that are probably a mistake.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Until when the secret from before the last rotation still signs. Null if it does not.</summary>
    public DateTimeOffset? OldSecretUntil { get; init; }
}

/// <summary>Reads subscriptions as the API shows them.</summary>
internal static class SubscriptionViews
{
    public static Refusal NotFound(Guid id) => Refusal.NotFound($"There is no subscription {id}.");

    public static async Task<SubscriptionView> ReadOneAsync(Guid id, JournalDb db, TimeProvider time)
    {
        var views = await ReadAsync(db.Subscriptions.Where(subscription => subscription.Id == id), db, time);
        return views.SingleOrDefault() ?? throw new RefusalException(NotFound(id));
    }

    /// <summary>The views are sorted by id.</summary>
    public static async Task<List<SubscriptionView>> ReadAsync(
        IQueryable<Subscription> subscriptions, JournalDb db, TimeProvider time)
    {
        var knownTypes = await KnownEventTypes.ReadAsync(db);
        var rows = await (
            from subscription in subscriptions
            join progress in db.Progress on subscription.Id equals progress.Id
            orderby subscription.Id
            select new Stored(
                subscription,
                progress,
                db.Deliveries.Count(delivery =>
                    delivery.SubscriptionId == progress.Id && delivery.Cursor <= progress.Cursor),
                db.Deliveries.Any(delivery =>
                    delivery.SubscriptionId == progress.Id && delivery.Cursor <= progress.Cursor
                    && delivery.Failures > 0),
                db.Subscriptions.Any(other => other.Url == subscription.Url && other.Id != subscription.Id),
                db.Head.FirstOrDefault())).ToListAsync();
        return rows.ConvertAll(stored => ViewOf(stored, knownTypes, time.GetUtcNow()));
    }

    private static SubscriptionView ViewOf(Stored stored, KnownEventTypes knownTypes, DateTimeOffset now)
    {
        var subscription = stored.Subscription;
        var progress = stored.Progress;
        var lag = stored.Queued + (stored.Head?.EventsAfter(progress.Cursor) ?? 0);
        return new(
            subscription.Id, subscription.Url, subscription.Types, subscription.Filter, subscription.Payload,
            subscription.StartsFrom, subscription.Status, subscription.Status == SubscriptionStatus.Paused,
            subscription.CreatedAt, progress.Cursor.ToString(CultureInfo.InvariantCulture), stored.Queued, lag,
            progress.Delivered, progress.Abandoned, progress.LastDeliveredAt, progress.LastError, progress.LastErrorAt,
            Secret: null)
        {
            State = StateOf(stored),
            Etag = subscription.ETag(),
            Warnings = [.. WarningsAbout(stored, knownTypes)],
            OldSecretUntil = subscription.OldSecretUntil > now ? subscription.OldSecretUntil : null,
        };
    }

    private static SubscriptionState StateOf(Stored stored)
    {
        var hasLastAttemptFailed = stored.Progress.LastErrorAt > (stored.Progress.LastDeliveredAt ?? default);
        return stored.Subscription.Status switch
        {
            SubscriptionStatus.Paused => SubscriptionState.Paused,
            SubscriptionStatus.Disabled => SubscriptionState.Disabled,
            _ when stored.IsRetrying || hasLastAttemptFailed => SubscriptionState.Failing,
            _ => SubscriptionState.Active,
        };
    }

    private static IEnumerable<string> WarningsAbout(Stored stored, KnownEventTypes knownTypes)
    {
        foreach (var pattern in stored.Subscription.Types.Where(pattern => !knownTypes.AnyMatches(pattern)))
        {
            yield return $"No known event type matches {pattern}. The nearest is {knownTypes.NearestTo(pattern)}.";
        }

        if (stored.SharesUrl)
        {
            yield return "Another subscription has the same URL. "
                + "An event that both want is sent twice, and each signs it with its own secret.";
        }
    }

    private sealed record Stored(
        Subscription Subscription, Progress Progress, int Queued, bool IsRetrying, bool SharesUrl, HistoryHead? Head);
}
