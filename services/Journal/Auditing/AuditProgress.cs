namespace Orderflow.Journal;

/// <summary>The one row that holds the cursor up to which the auditor has checked the history.</summary>
public sealed record AuditProgress(string Id, long Cursor) : Row
{
    private const string OnlyId = "self";

    public override object Key => Id;

    public static Outcome AdvanceTo(IRows rows, long cursor)
    {
        var isAnotherReplicaAhead = rows.Find<AuditProgress>(OnlyId)?.Cursor > cursor;
        return isAnotherReplicaAhead ? Outcome.Nothing : new Outcome<AuditProgress>(new(OnlyId, cursor));
    }
}
