using System.ComponentModel.DataAnnotations;

namespace Orderflow.Notifications;

public sealed class ShopSettings
{
    public string ShopName { get; set; } = "Orderflow Shop";

    [Email(ErrorMessage = "Must be one mail address, such as orders@example.com.")]
    public string Sender { get; set; } = "orders@example.com";

    /// <summary>Who is told of low stock. Without it, nobody is.</summary>
    [Email(ErrorMessage = "Must be one mail address, such as staff@example.com.")]
    public string? StaffEmail { get; set; }

    /// <summary>Where buyers reach the gateway. Without it, mails have no unsubscribe link.</summary>
    [RegularExpression(@"https?://[A-Za-z0-9][A-Za-z0-9.\-]*(:[0-9]{1,5})?(/[!-~-[?#<>]]*)?", ErrorMessage = "Must be an address such as https://orders.example.com.")]
    public string? PublicUrl { get; set; }

    public string? TemplateFolder { get; set; }

    /// <summary>Records each mail as due and sends none. A start without it sends them all.</summary>
    public bool HoldMail { get; set; }
}
