using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

/// <summary>An endpoint's parameter: the request's optional <c>Idempotency-Key</c>. Keys never expire.</summary>
public sealed record Idempotency(string? Key)
    : IBindableFromHttpContext<Idempotency>, IEndpointParameterMetadataProvider
{
    private const string Header = "Idempotency-Key";
    private const int MaxLength = 255;

    internal static Refusal Reused { get; } = new(
        StatusCodes.Status422UnprocessableEntity, $"This {Header} was used for a request with other content.");

    /// <summary>
    /// Returns a hash of a parsed request. It does not depend on the spacing, the order of the fields, or the way that
    /// numbers were written.
    /// </summary>
    public static string Fingerprint<T>(T content) =>
        Convert.ToBase64String(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(content, Json.Options)));

    /// <summary>
    /// Returns an id for something that the request creates within an order. If the request has a key, the id is made
    /// from it, so a repeated request gets the same id.
    /// </summary>
    public Guid IdWithin(Guid orderId) => Key is null ? Guid.CreateVersion7() : Ids.Of($"{orderId} key {Key}");

    /// <summary>
    /// Runs <paramref name="create"/> once for this key. A repeated request gets the row that the first one created. A
    /// request with the same key and another <see cref="Fingerprint"/> gets 422.
    /// </summary>
    public Outcome<T> Once<T>(IRows rows, string fingerprint, Func<Outcome<T>> create) where T : Row =>
        Once(rows, fingerprint, older: null, create);

    /// <summary>Runs <paramref name="create"/> once for this key, which an earlier release may have stored.</summary>
    /// <param name="older">The request's fingerprint in that release's format. Either fingerprint may match.</param>
    public Outcome<T> Once<T>(IRows rows, string fingerprint, string? older, Func<Outcome<T>> create) where T : Row
    {
        if (Key is null)
        {
            return create();
        }

        if (rows.Find<IdempotencyRecord>(Key) is { } first)
        {
            var isSameContent = first.Fingerprint == fingerprint || first.Fingerprint == older;
            return isSameContent && rows.Find<T>(first.CreatedId) is { } created ? Outcome.Unchanged(created) : Reused;
        }

        var outcome = create();
        if (outcome.Refusal is not null)
        {
            return outcome;
        }

        // The record is also a note, so that it comes back after a restore.
        var usedKey = new IdempotencyRecord(Key, fingerprint, (Guid)outcome.State.Key);
        return outcome.Storing(usedKey).Noting(usedKey);
    }

    static ValueTask<Idempotency?> IBindableFromHttpContext<Idempotency>.BindAsync(
        HttpContext context, ParameterInfo parameter)
    {
        var values = context.Request.Headers[Header];
        var key = Query.Text(Header, WithoutQuotes(values.ToString()));
        var isValid = values.Count == 0 || (values.Count == 1 && key is { Length: <= MaxLength });
        if (!isValid)
        {
            var problem = $"Must be given once, with 1 to {MaxLength} characters.";
            throw new RefusalException(Refusal.Invalid(Header, problem));
        }

        return new(new Idempotency(key));
    }

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new DescribedParameter(
            Header,
            "Makes the request safe to repeat: the same key and content gives the first answer again.",
            InHeader: true));

    private static string WithoutQuotes(string text) => text is ['"', .. var inner, '"'] ? inner : text;
}

internal sealed record IdempotencyRecord(string Id, string Fingerprint, Guid CreatedId) : Row
{
    [JsonIgnore]
    public override object Key => Id;
}

internal sealed class IdempotencyRecordTable : IEntityTypeConfiguration<IdempotencyRecord>
{
    public void Configure(EntityTypeBuilder<IdempotencyRecord> builder) =>
        builder.ToTable("idempotency_keys");
}
