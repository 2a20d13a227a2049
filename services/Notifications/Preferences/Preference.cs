namespace Orderflow.Notifications;

/// <summary>The kinds of mail that one buyer does not want. The address is in lower case.</summary>
public sealed record Preference(string Email, IReadOnlyList<MailKind> Muted) : Row
{
    public override object Key => Email;

    /// <summary>
    /// An erasure that was requested before this time keeps the preference. Null in a row from version 1.1.
    /// </summary>
    public DateTimeOffset? SetAt { get; init; }

    public static Preference Of(string email, IRows rows) =>
        rows.Find<Preference>(email.ToLowerInvariant()) ?? new(email.ToLowerInvariant(), []);

    public static IQueryable<Preference> OfBuyer(ServiceDb db, Buyer buyer) => db.Set<Preference>()
        .Where(preference => buyer.Emails.Contains(preference.Email))
        .Where(preference =>
            buyer.RequestedAt == null || preference.SetAt == null || preference.SetAt <= buyer.RequestedAt);

    public static Outcome Forget(Preference preference, IRows rows) => new() { Removed = [preference] };

    /// <summary>A buyer who wants no mail about a cancelled order wants none about cancelled units either.</summary>
    public bool Mutes(MailKind kind) =>
        Muted.Contains(kind) || (kind == MailKind.UnitsCancelled && Muted.Contains(MailKind.Cancelled));

    public Outcome<Preference> MuteOnly(IEnumerable<MailKind> kinds, DateTimeOffset? at)
    {
        MailKind[] muted = [.. kinds.Distinct().Order()];
        return new(this with { Muted = muted, SetAt = SetAt > at ? SetAt : at });
    }

    /// <summary>
    /// Mutes the address that got the link's mail. Does nothing if that order's buyer has been erased.
    /// </summary>
    public static Outcome MuteByLink(UnsubscribeLink link, IRows rows)
    {
        var email = link.Email ?? LikelyRecipient(rows.Find<Correspondence>(link.OrderId), link.Kind);
        if (rows.IsErased(link.OrderId) || email is null or "")
        {
            return Outcome.Nothing;
        }

        // The mute gets the order's time. An erasure that is waiting for this order then removes the mute too.
        var preference = Of(email, rows);
        return preference.MuteOnly([.. preference.Muted, link.Kind], Ids.TimeOf(link.OrderId));
    }

    /// <summary>
    /// For a link that names no address. A mail from before the order's first change went to the original address.
    /// </summary>
    private static string? LikelyRecipient(Correspondence? mails, MailKind kind)
    {
        if (mails is null)
        {
            return null;
        }

        var isFromBeforeChange = kind is MailKind.Placed or MailKind.Shipped or MailKind.Cancelled
            && mails.Mails.Where(mail => mail.Kind == kind).All(mail => mail is { Revision: 0, Resends: 0 });
        var order = isFromBeforeChange ? mails.Order : mails.CurrentOrder();
        return order?.Customer.Email;
    }
}
