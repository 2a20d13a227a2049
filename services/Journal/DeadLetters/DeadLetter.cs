using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Orderflow.Journal;

/// <summary>A message that one observer gave up on, kept byte for byte until it is retried or discarded.</summary>
public sealed record DeadLetter(Guid Id, string Observer, byte[] Body, string Error, int Attempts, string? TraceParent, DateTimeOffset ParkedAt) : Row
{
    public override object Key => Id;

    public static Outcome Park(IRows rows, MessageParked parked)
    {
        var id = IdOf(parked);
        return rows.Find<DeadLetter>(id) is null
            ? new Outcome<DeadLetter>(new(id, parked.Observer, parked.Body, parked.Error, parked.Attempts, parked.TraceParent, parked.At))
            : Outcome.Nothing;
    }

    /// <summary>The letter goes, and the message travels again. If it fails again, it comes back under the same id.</summary>
    public Outcome<DeadLetter> Retry() => Discard().Intending(new RetryMessage(TryRead(Body)?.OrderId ?? Guid.Empty, Observer, Body, TraceParent));

    public Outcome<DeadLetter> Discard() => new(this) { Removed = [this] };

    /// <summary>The event without its token, or null if the message is not one.</summary>
    public static Envelope? TryRead(byte[] body)
    {
        try
        {
            return Tokens.Strip(Envelope.Parse(body));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException
            or ArgumentException or IndexOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>The same for a message that is parked twice. It starts as the event's id does, so letters sort by the event's time.</summary>
    private static Guid IdOf(MessageParked parked)
    {
        var id = SHA256.HashData([.. Encoding.UTF8.GetBytes(parked.Observer), 0, .. parked.Body]);
        TryRead(parked.Body)?.Id.ToByteArray(bigEndian: true).AsSpan(0, 6).CopyTo(id);
        return new(id.AsSpan(0, 16), bigEndian: true);
    }
}
