using System.Text;

namespace Orderflow.Journal;

/// <summary>If the message cannot be read, <c>Event</c> is null and <c>Excerpt</c> has its beginning.</summary>
public sealed record DeadLetterView(
    Guid Id,
    string Observer,
    CloudEvent? Event,
    string? Excerpt,
    string Error,
    int Attempts,
    DateTimeOffset ParkedAt,
    string? TraceId,
    string? TraceUrl)
{
    public static DeadLetterView Of(DeadLetter letter, TraceLinks traces)
    {
        var envelope = DeadLetter.TryReadEvent(letter.Body);
        var cloudEvent = envelope is null ? null : CloudEvent.Of(envelope);
        var excerpt = envelope is null ? ExcerptOf(letter.Body) : null;
        var traceId = TraceLinks.IdOf(letter.TraceParent);
        return new(
            letter.Id, letter.Observer, cloudEvent, excerpt,
            letter.Error, letter.Attempts, letter.ParkedAt, traceId, traces.UrlOf(traceId));
    }

    /// <summary>The excerpt ends before the field that may hold a payment token.</summary>
    private static string ExcerptOf(byte[] body) =>
        Errors.Clean(Encoding.UTF8.GetString(body).Split("paymentMethod")[0]);
}
