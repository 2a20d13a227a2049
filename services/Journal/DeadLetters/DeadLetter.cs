using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;

namespace Orderflow.Journal;

/// <summary>A message that one observer gave up on, kept byte for byte until it is retried or discarded.</summary>
public sealed record DeadLetter(
    Guid Id, string Observer, byte[] Body, string Error, int Attempts, string? TraceParent, DateTimeOffset ParkedAt)
    : Row
{
    public override object Key => Id;

    /// <summary>Null if the message is not an event, or if version 1.0 stored the letter.</summary>
    public Guid? OrderId { get; init; }

    public static Outcome Store(IRows rows, MessageParked parked)
    {
        var envelope = TryReadEvent(parked.Body);
        var id = IdOf(parked, envelope);
        var isErased = envelope is not null && rows.IsErased(envelope.OrderId);
        if (rows.Find<DeadLetter>(id) is not null)
        {
            return Outcome.Nothing;
        }

        var letter = new DeadLetter(
            id, parked.Observer, parked.Body, parked.Error, parked.Attempts, parked.TraceParent, parked.At)
        {
            OrderId = envelope?.OrderId,
        };
        return isErased ? letter.Erase() : new Outcome<DeadLetter>(letter);
    }

    /// <summary>Narrows a query to one order. A letter from version 1.0 names its order only in its body.</summary>
    public static async Task<IQueryable<DeadLetter>> OfOrderAsync(IQueryable<DeadLetter> letters, Guid orderId)
    {
        var foundByBody = await letters.Where(letter => letter.OrderId == null).AsAsyncEnumerable()
            .Where(letter => TryReadEvent(letter.Body)?.OrderId == orderId)
            .Select(letter => letter.Id)
            .ToListAsync();
        return letters.Where(letter => letter.OrderId == orderId || foundByBody.Contains(letter.Id));
    }

    /// <summary>Returns the event without its payment token, or null if the message is not an event.</summary>
    public static Envelope? TryReadEvent(byte[] body)
    {
        try
        {
            return PaymentTokens.RemoveFrom(Envelope.Parse(body));
        }
        catch (Exception error) when (Envelope.IsUnreadable(error))
        {
            return null;
        }
    }

    public bool IsAbout(Buyer buyer)
    {
        if ((OrderId ?? TryReadEvent(Body)?.OrderId) is { } orderId)
        {
            return buyer.OrderIds.Contains(orderId);
        }

        // A message that is not an event can only be searched as text.
        var text = Encoding.UTF8.GetString(Body);
        var identifiers = buyer.Emails.Concat(buyer.OrderIds.Select(id => id.ToString()));
        return identifiers.Any(identifier => text.Contains(identifier, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Removes the personal data from an event, and discards any other message.</summary>
    public Outcome<DeadLetter> Erase()
    {
        if (TryReadEvent(Body) is not { } envelope)
        {
            return Discard();
        }

        // The error's message may quote the event, so only the error's type stays.
        var errorType = Error.Split(':')[0];
        var body = envelope.WithoutPersonalData().ToBytes();
        return new(this with { OrderId = envelope.OrderId, Body = body, Error = errorType });
    }

    /// <summary>Removes the letter and sends the message again. If it fails again, it gets the same id.</summary>
    public Outcome<DeadLetter> Retry()
    {
        var orderId = TryReadEvent(Body)?.OrderId ?? Guid.Empty;
        return Discard().Intending(new RetryMessage(orderId, Observer, Body, TraceParent));
    }

    public Outcome<DeadLetter> Discard() => new(this) { Removed = [this] };

    /// <summary>
    /// The id is a hash, so a message that an observer gives up on twice makes one letter. It starts with the timestamp
    /// from the event's id, so letters sort by the time of their events.
    /// </summary>
    private static Guid IdOf(MessageParked parked, Envelope? envelope)
    {
        const int timestampBytes = 6;
        var hash = SHA256.HashData([.. Encoding.UTF8.GetBytes(parked.Observer), 0, .. parked.Body]);
        envelope?.Id.ToByteArray(bigEndian: true).AsSpan(0, timestampBytes).CopyTo(hash);
        return new(hash.AsSpan(0, 16), bigEndian: true);
    }
}
