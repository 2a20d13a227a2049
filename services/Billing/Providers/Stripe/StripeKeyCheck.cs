using System.Text.RegularExpressions;
using Stripe;

namespace Orderflow.Billing;

/// <summary>
/// Tells an unknown id from a wrong API key. Stripe gives the same answer for both. So an id counts as unknown only
/// if it does not look like a Stripe id, or if the key has found another order's id since this order was placed.
/// </summary>
internal sealed partial class StripeKeyCheck(TimeProvider time)
{
    private DateTimeOffset? _lastFoundAt;

    public void RecordFound(string id)
    {
        // Every test account has Stripe's test cards, so finding one says nothing about the key.
        var isTestCard = id.StartsWith("pm_card_", StringComparison.Ordinal);
        if (!isTestCard)
        {
            _lastFoundAt = time.GetUtcNow();
        }
    }

    public bool IsUnknownId(StripeException error, string? id, DateTimeOffset? placedAt)
    {
        if (!error.IsMissing() || error.NamesTheOtherMode())
        {
            return false;
        }

        var isKeyRight = _lastFoundAt > (placedAt ?? DateTimeOffset.MinValue);
        return isKeyRight || !StripeId().IsMatch(id ?? "");
    }

    [GeneratedRegex("^(pm_card_.*|[a-z]+_[A-Za-z0-9]{14,})$")]
    private static partial Regex StripeId();
}
