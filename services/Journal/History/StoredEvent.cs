namespace Orderflow.Journal;

/// <summary>
/// An event in the history. Cursors count up from 1 in the order of commit. They skip numbers only at a
/// <see cref="CursorJump"/>.
/// </summary>
public sealed record StoredEvent(long Cursor, Guid OrderId, string Type, Envelope Envelope) : Row, IWatched
{
    /// <summary>The cursor cannot be the key here, because an event gets its cursor only at the commit.</summary>
    public override object Key => (OrderId, Envelope.Id);

    /// <summary>
    /// This time rises with the cursor, which the event's own time does not. It is null if version 1.0 recorded the
    /// event.
    /// </summary>
    public DateTimeOffset? RecordedAt { get; init; }
}
