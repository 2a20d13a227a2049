namespace Orderflow.Journal;

/// <summary>
/// The one row that holds the last cursor of the history. The statement that appends events locks this row until the
/// commit, so a reader that has seen a cursor has also seen every earlier one. A PostgreSQL sequence cannot promise
/// that, because it hands out numbers before the commit.
/// </summary>
public sealed record HistoryHead(string Id, long Cursor, IReadOnlyList<LateObserver> Latecomers) : Row
{
    private const string OnlyId = "head";

    public override object Key => Id;

    /// <summary>One jump for each restore of the Journal, oldest first. Null if there was no restore.</summary>
    public IReadOnlyList<CursorJump>? Leaps { get; init; }

    /// <summary>Up to this cursor, only open orders still have their events.</summary>
    public long PrunedThrough { get; init; }

    /// <summary>When the event at <see cref="PrunedThrough"/> was recorded.</summary>
    public DateTimeOffset? PrunedUntil { get; init; }

    /// <summary>Reads the row, and locks it until the commit.</summary>
    public static HistoryHead Lock(IRows rows) => rows.Find<HistoryHead>(OnlyId) ?? Empty();

    /// <summary>Reads the row without a lock, so its cursor may be out of date.</summary>
    public static HistoryHead Peek(IRows rows) => rows.Peek<HistoryHead>(OnlyId) ?? Empty();

    /// <summary>
    /// Readers may hold cursors that the Journal handed out after the backup, and those must not be handed out again.
    /// So the cursor jumps to the current time in microseconds, which is larger than all of them.
    /// </summary>
    public static Outcome JumpAfterRestore(IRows rows, DateTimeOffset restoredAt)
    {
        var head = Lock(rows);
        var hasJumped = head.Leaps?[^1].At == restoredAt;
        if (hasJumped)
        {
            return Outcome.Nothing;
        }

        var cursor = Math.Max(head.Cursor, rows.Now.ToUnixTimeMilliseconds() * 1000);
        var jump = new CursorJump(From: head.Cursor, To: cursor, restoredAt);
        return new Outcome<HistoryHead>(head with { Cursor = cursor, Leaps = [.. head.Leaps ?? [], jump] });
    }

    /// <summary>How many events were recorded after a cursor.</summary>
    public long EventsAfter(long cursor)
    {
        var skipped = (Leaps ?? []).Sum(jump => Math.Max(0, jump.To - Math.Max(jump.From, cursor)));
        return Cursor - cursor - skipped;
    }

    /// <summary>Adds a late observer, or replaces the one with the same name.</summary>
    public HistoryHead WithLateObserver(LateObserver added) =>
        this with { Latecomers = [.. Latecomers.Where(observer => observer.Name != added.Name), added] };

    public HistoryHead WithoutLateObserver(string name) =>
        this with { Latecomers = [.. Latecomers.Where(observer => observer.Name != name)] };

    private static HistoryHead Empty() => new(OnlyId, Cursor: 0, Latecomers: []);
}

/// <summary>The cursors that were skipped at a restore.</summary>
public sealed record CursorJump(long From, long To, DateTimeOffset At);

/// <summary>An observer whose queue did not exist before <c>Since</c>. The Journal sends it all older events.</summary>
public sealed record LateObserver(string Name, DateTimeOffset Since);

/// <summary>Creates the row before the first event is recorded.</summary>
public sealed class HistoryHeadSeed : ISeed
{
    public Outcome Plant(IRows rows) => new Outcome<HistoryHead>(HistoryHead.Lock(rows));
}
