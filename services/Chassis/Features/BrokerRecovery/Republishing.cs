using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

/// <summary>The last request to publish the kept events again, and how far that work has come.</summary>
/// <param name="Before">The events with a lower number are still to be published. Zero means that all are done.</param>
internal sealed record Republishing(string Id, DateTimeOffset AskedAt, long Before) : Row
{
    public const long Everything = long.MaxValue;

    private const string OnlyId = "self";

    public override object Key => Id;

    /// <summary>The time of the oldest event to publish. Null means all the kept events.</summary>
    public DateTimeOffset? Since { get; init; }

    public static Outcome Begin(IRows rows, DateTimeOffset? since)
    {
        var last = rows.Find<Republishing>(OnlyId) ?? new(OnlyId, AskedAt: default, Before: 0);

        // The new request replaces the last one, so it must also cover what the last one has not finished.
        var isLastUnfinished = last.Before > 0;
        var lastReachesFurtherBack = last.Since is null || last.Since < since;
        var oldest = isLastUnfinished && lastReachesFurtherBack ? last.Since : since;
        return new Outcome<Republishing>(last with { AskedAt = rows.Now, Before = Everything, Since = oldest });
    }
}

internal sealed class RepublishingTable : IEntityTypeConfiguration<Republishing>
{
    public void Configure(EntityTypeBuilder<Republishing> builder) =>
        builder.ToTable("outbox_republishing");
}
