using System.Security.Cryptography;

namespace Orderflow.Journal;

public enum Payload { Full, Thin }

public enum SubscriptionStatus { Active, Paused, Disabled }

/// <summary>A URL, the events that it wants, and the secret with which they are signed.</summary>
public sealed record Subscription(
    Guid Id, string Url, string[] Types, string? Filter, Payload Payload, string StartsFrom, DateTimeOffset CreatedAt)
    : Row, IWatched
{
    /// <summary>How long the previous secret still signs after a rotation.</summary>
    public static readonly TimeSpan RotationOverlap = TimeSpan.FromHours(24);

    public override object Key => Id;

    public SubscriptionStatus Status { get; init; }

    public required string Secret { get; init; }

    /// <summary>Identifies the request that made the secret. Only that request and its repeats get to see it.</summary>
    public required string SecretTicket { get; init; }

    public string? OldSecret { get; init; }

    public DateTimeOffset? OldSecretUntil { get; init; }

    /// <summary>Failures before this time do not count: queued events are due at once, with all retries.</summary>
    public DateTimeOffset ResumedAt { get; init; }

    /// <summary>The id is a hash of the settings, so the primary key prevents a duplicate subscription.</summary>
    public static Guid IdOf(string url, string[] types, string? filter, Payload payload)
    {
        var hash = Convert.FromBase64String(Idempotency.Fingerprint(new { url, types, filter, payload }));
        return new(hash.AsSpan(0, 16));
    }

    public static string NewSecret() => "whsec_" + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    /// <summary>A request's <see cref="SecretTicket"/>. Without an idempotency key, no repeat can match it.</summary>
    public static string TicketOf(Idempotency request) =>
        Idempotency.Fingerprint(request.Key ?? Guid.NewGuid().ToString());

    /// <summary>
    /// The tag changes with each new secret. It stops two people from rotating the secret one after the other, which
    /// would end the secret that the receiver uses.
    /// </summary>
    public string ETag() => ETags.Of(SecretTicket);

    public Outcome<Subscription> Create(Subscription? existing, long after)
    {
        if (existing is null)
        {
            return new Outcome<Subscription>(this).Storing(new Progress(Id, after));
        }

        if (existing.StartsFrom != StartsFrom)
        {
            return Refusal.Conflict(
                $"The subscription {Id} already has these settings, but began from {existing.StartsFrom}. "
                + "To get earlier events, replay that subscription.");
        }

        return Outcome.Unchanged(existing);
    }

    public Outcome<Subscription> Pause() => new(this with { Status = SubscriptionStatus.Paused });

    public Outcome<Subscription> Resume(DateTimeOffset now) =>
        new(this with { Status = SubscriptionStatus.Active, ResumedAt = now });

    public Outcome<Subscription> Rotate(string secret, string ticket, DateTimeOffset now)
    {
        var isRepeat = ticket == SecretTicket;
        if (isRepeat)
        {
            return Outcome.Unchanged(this);
        }

        return new(this with
        {
            Secret = secret,
            SecretTicket = ticket,
            OldSecret = Secret,
            OldSecretUntil = now + RotationOverlap,
        });
    }

    public Outcome<Subscription> DropOldSecret(DateTimeOffset now) =>
        new(OldSecretUntil <= now ? this with { OldSecret = null, OldSecretUntil = null } : this);

    /// <summary>
    /// The cursor only moves back, so a replay never skips an event. The lease is removed, which makes the
    /// <see cref="DeliveryWorker"/> start again from the stored cursor.
    /// </summary>
    public Outcome<Subscription> Replay(Progress progress, long after, DateTimeOffset now)
    {
        var rewound = progress.WithoutLease() with { Cursor = Math.Min(progress.Cursor, after) };
        return new Outcome<Subscription>(this with { ResumedAt = now }).Storing(rewound);
    }

    public Outcome<Subscription> Delete() => new(this) { Removed = [this] };

    public string[] SecretsAt(DateTimeOffset now) =>
        OldSecret is not null && now < OldSecretUntil ? [Secret, OldSecret] : [Secret];
}
