namespace Orderflow.Journal;

/// <summary>The result of one request to a receiver.</summary>
/// <param name="Status">Null if the receiver did not respond.</param>
/// <param name="Error">Null if the receiver accepted the event.</param>
/// <param name="RetryAfter">The wait that the receiver asked for, if any.</param>
public sealed record ReceiverResponse(int? Status, string? Error, TimeSpan? RetryAfter = null)
{
    /// <summary>Shortens an error such as "HTTP 500 the receiver's text" to "HTTP 500".</summary>
    public static string? WithoutBody(string? error) =>
        error?.Split(' ') is ["HTTP", var status, _, ..] ? $"HTTP {status}" : error;
}

public sealed record CompletedRequest(
    StoredEvent Event, DateTimeOffset SentAt, TimeSpan Duration, ReceiverResponse Response);
