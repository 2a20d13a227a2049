using System.Text.RegularExpressions;
using Stripe;

namespace Orderflow.Billing;

/// <summary>
/// A key of the wrong mode or account finds nothing, just as for an unknown id. So an id is unknown only if it cannot
/// be Stripe's, or if the key has found another order's since this one was placed.
/// </summary>
internal sealed partial class StripeKeyProof
{
    private DateTimeOffset? _provenAt;

    /// <summary>Every test account has Stripe's own test cards, so they prove nothing.</summary>
    public void HasFound(string id) => _provenAt = id.StartsWith("pm_card_", StringComparison.Ordinal) ? _provenAt : Clock.Now;

    public bool IsUnknown(StripeException error, string? id, DateTimeOffset? placedAt) =>
        error.IsMissing() && !error.NamesTheOtherMode() && (!PossibleId().IsMatch(id ?? "") || _provenAt > (placedAt ?? DateTimeOffset.MinValue));

    [GeneratedRegex("^(pm_card_.*|[a-z]+_[A-Za-z0-9]{14,})$")]
    private static partial Regex PossibleId();
}
