using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Orderflow.Chassis;

/// <summary>
/// Whose data is to be erased or exported. The addresses are in lower case. An erasure by age has only orders.
/// </summary>
public sealed record Buyer(
    [MaxLength(1000)] string[] Emails, [MaxLength(1000)] string[] CustomerIds, [MaxLength(50_000)] Guid[] OrderIds)
{
    /// <summary>The shop that gave the customer ids, if that is known. Another shop may use the same ids.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Storefront { get; init; }

    /// <summary>When the erasure was requested. What the buyer did later is no part of it. Null in an export.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTimeOffset? RequestedAt { get; init; }

    /// <summary>See <see cref="BuyerErased.EmailsInUse"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? EmailsInUse { get; init; }

    /// <summary>When an erasure was requested. Every service reads this from the id, so they all agree.</summary>
    public static DateTimeOffset? TimeOfRequest(Guid erasureId) =>
        // An id holds whole milliseconds, and all of that millisecond counts as before the request.
        Ids.TimeOf(erasureId)?.AddMilliseconds(1);
}

/// <summary>Names a buyer: the body of a search, an export or an erasure.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BuyerQuery(
    [Email] string? Email = null,
    [MaxLength(200)] string? CustomerId = null,
    [MaxLength(1000)] Guid[]? OrderIds = null,
    // Left out when null, so that a request which version 1.1 accepted keeps its fingerprint.
    [MaxLength(500)][property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Storefront = null)
    : ICheckedRequest
{
    /// <summary>Stands for the orders that came from no storefront. No storefront's name has a colon.</summary>
    public const string NoStorefront = ":none";

    public void Check(FieldErrors errors)
    {
        new BuyerRequest(Email, CustomerId, OrderIds).Check(errors);
        if (errors.Count == 0 && Storefront is not null && CustomerId is null)
        {
            errors.Add("storefront", "Says which shop a customer id belongs to, so it needs a customer id.");
        }
    }
}

/// <summary>A <see cref="BuyerQuery"/> that names no storefront.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BuyerRequest(
    [Email] string? Email = null,
    [MaxLength(200)] string? CustomerId = null,
    [MaxLength(1000)] Guid[]? OrderIds = null) : ICheckedRequest
{
    public void Check(FieldErrors errors)
    {
        if (errors.Count == 0 && Email is null && CustomerId is null && OrderIds is null or [])
        {
            errors.Add("body", "Must have an email, a customerId or orderIds.");
        }
    }
}
