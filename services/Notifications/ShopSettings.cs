using System.ComponentModel.DataAnnotations;

namespace Orderflow.Notifications;

public sealed class ShopSettings
{
    public string ShopName { get; set; } = "Orderflow Shop";

    [Email(ErrorMessage = "Must be one mail address, such as orders@example.com.")]
    public string Sender { get; set; } = "orders@example.com";

    /// <summary>The address that gets low-stock alerts. Without it, no alerts are sent.</summary>
    [Email(ErrorMessage = "Must be one mail address, such as staff@example.com.")]
    public string? StaffEmail { get; set; }

    /// <summary>The gateway's address for buyers. Without it, mails have no unsubscribe link.</summary>
    [RegularExpression(
        @"https?://[A-Za-z0-9][A-Za-z0-9.\-]*(:[0-9]{1,5})?(/[!-~-[?#<>]]*)?",
        ErrorMessage = "Must be an address such as https://orders.example.com.")]
    public string? PublicUrl { get; set; }

    public string? TemplateFolder { get; set; }

    /// <summary>Records each mail as due, but sends none. The next start without this setting sends them all.</summary>
    public bool HoldMail { get; set; }
}
