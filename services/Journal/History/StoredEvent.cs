namespace Orderflow.Journal;

/// <summary>An event in the history. Cursors count up from 1 with no gaps, in the order of commit.</summary>
public sealed record StoredEvent(long Cursor, Guid OrderId, string Type, Envelope Envelope) : Row
{
    public override object Key => Cursor;
}

/// <summary>
/// The end of the history. Whoever appends holds this row's lock until commit, so a reader that has seen a cursor
/// has seen all before it. A sequence would not do: it hands out numbers before the commit.
/// </summary>
public sealed record Head(string Id, long Cursor, IReadOnlyList<Latecomer> Latecomers) : Row, IWatched
{
    private const string Only = "head";

    public override object Key => Id;

    public static Head In(IRows rows) => rows.Find<Head>(Only) ?? new(Only, 0, []);
}

/// <summary>An observer whose queue did not exist before <c>Since</c>, and which is owed every event older than that.</summary>
public sealed record Latecomer(string Name, DateTimeOffset Since);

/// <summary>One order's events: those in the history, and those that came before one that they follow.</summary>
public sealed record Timeline(Guid Id, Guid[] Recorded, IReadOnlyList<EarlyEvent> Early) : Row
{
    public override object Key => Id;
}

public sealed record EarlyEvent(Envelope Envelope, DateTimeOffset HeardAt);
