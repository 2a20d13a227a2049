using System.Collections.ObjectModel;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

/// <summary>Something that does not agree, and that only a person can fix. <c>Action</c> tells them how.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Discrepancy(string Kind, string Action) : Row
{
    /// <summary>The id is made of the subject and the kind, so a problem that is found twice is listed once.</summary>
    public string Id { get; private init; } = Kind;

    public override object Key => Id;

    public Guid? OrderId { get; private init; }

    /// <summary>What each side, such as a service or a provider, has on record.</summary>
    public IReadOnlyDictionary<string, string> Says { get; private init; } = ReadOnlyDictionary<string, string>.Empty;

    public DateTimeOffset FoundAt { get; internal init; }

    public DateTimeOffset? DismissedAt { get; internal init; }

    /// <summary>Returns a copy that is about this order.</summary>
    public Discrepancy Of(Guid orderId) => this with { Id = $"{orderId:N}-{Kind}", OrderId = orderId };

    /// <summary>Returns a copy that is about something other than an order, or about one part of an order.</summary>
    public Discrepancy About(string subject)
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(subject)));
        return this with { Id = $"{Id}-{hash[..16]}" };
    }

    /// <summary>Returns a copy that also shows what one side has on record.</summary>
    public Discrepancy Saying(string side, string text) =>
        this with { Says = new Dictionary<string, string>(Says) { [side] = text } };

    /// <summary>Formats a time for <see cref="Says"/>. The text names its zone, because all readers share it.</summary>
    public static string Spell(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);
}

[EditorBrowsable(EditorBrowsableState.Never)]
public static class Discrepancies
{
    /// <summary>
    /// Adds the discrepancy to the list as part of this outcome. If <paramref name="when"/> is false, removes it
    /// instead. A dismissed discrepancy stays dismissed until its <see cref="Discrepancy.Says"/> changes.
    /// </summary>
    public static T Listing<T>(this T outcome, IRows rows, Discrepancy found, bool when = true) where T : Outcome
    {
        Outcome original = outcome;
        var listed = rows.Find<Discrepancy>(found.Id);
        if (!when)
        {
            return listed is null ? outcome : (T)(original with { Removed = [.. outcome.Removed, listed] });
        }

        if (listed is not null && listed.Says.SequenceEqual(found.Says))
        {
            return outcome;
        }

        return (T)(original with { Rows = [.. outcome.Rows, found with { FoundAt = rows.Now }] });
    }
}

internal sealed class DiscrepancyTable : IEntityTypeConfiguration<Discrepancy>
{
    public void Configure(EntityTypeBuilder<Discrepancy> builder) =>
        builder.ToTable("chassis_discrepancies").Property(found => found.Says).AsJson();
}
