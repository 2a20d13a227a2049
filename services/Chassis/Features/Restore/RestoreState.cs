using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

/// <summary>How far a database has come since its last restore. The names are stored.</summary>
internal enum RestoreStage
{
    /// <summary>The database is up to date, and the service works as usual.</summary>
    Current,

    /// <summary>The service is rebuilding its rows from the history, order by order.</summary>
    Recalling,

    /// <summary>The rows are rebuilt. The service still has to deal with what the history does not show.</summary>
    Recalled,
}

/// <summary>
/// The row by which a database recognises that it is a restored copy, and so may be behind. A copy has the row of the
/// original, but it is in another place.
/// </summary>
/// <param name="Place">Identifies the PostgreSQL server and the files in which the database was last seen.</param>
/// <param name="Label">The last value of the setting <c>Database__Restored</c>.</param>
/// <param name="CurrentAt">The last time at which the service had handled every event.</param>
internal sealed record RestoreState(string Id, string Place, string Label, DateTimeOffset CurrentAt) : Row, IWatched
{
    /// <summary>SQL that returns the current place. The migration <see cref="CheckTheBooks"/> defines it.</summary>
    public const string CurrentPlaceSql = "chassis_place()";

    private const string OnlyId = "self";

    // This allows for other machines' clocks, and for events that were still being handled at CurrentAt.
    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(30);

    public override object Key => Id;

    public RestoreStage Stage { get; init; }

    /// <summary>When the last restore was noticed.</summary>
    public DateTimeOffset? RestoredAt { get; init; }

    /// <summary>The id of the last order that has been rebuilt.</summary>
    public Guid RecalledThrough { get; init; }

    /// <summary>The end of the last gap that the history could not fill.</summary>
    public DateTimeOffset? LostUntil { get; init; }

    /// <summary>The restore has lost nothing from before this time.</summary>
    public DateTimeOffset Since => CurrentAt - Margin;

    public static RestoreState? In(IRows rows) => rows.Find<RestoreState>(OnlyId);

    public static RestoreState First(string place, string label, DateTimeOffset now) => new(OnlyId, place, label, now);

    /// <summary>
    /// Some restores, such as that of a disk's snapshot, do not change the place. An operator reports those by setting
    /// a new label.
    /// </summary>
    public bool IsCopy(string place, string label) => place != Place || (label is not "" && label != Label);

    public RestoreState BeginRebuilding(string place, string label, DateTimeOffset now) => this with
    {
        Place = place,
        Label = label is "" ? Label : label,
        Stage = RestoreStage.Recalling,
        RestoredAt = now,
        RecalledThrough = Guid.Empty,
    };

    /// <summary>False for a request of an earlier restore, and for one whose answer has been handled.</summary>
    public bool IsWaitingFor(StoriesWanted request) =>
        Stage == RestoreStage.Recalling && RestoredAt == request.RestoredAt && RecalledThrough == request.After;
}

internal sealed class RestoreStateTable : IEntityTypeConfiguration<RestoreState>
{
    public void Configure(EntityTypeBuilder<RestoreState> builder) =>
        builder.ToTable("chassis_provenance");
}
