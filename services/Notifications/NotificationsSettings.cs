using System.ComponentModel.DataAnnotations;

namespace Orderflow.Notifications;

public sealed class ShopSettings
{
    public string ShopName { get; set; } = "Orderflow Shop";

    [Email(ErrorMessage = "Must be one mail address, such as orders@example.com.")]
    public string Sender { get; set; } = "orders@example.com";
}

public enum SmtpSecurity { StartTls, Tls, None }

public sealed class SmtpSettings
{
    public string Host { get; set; } = "localhost";

    [Range(1, 65535)]
    public int Port { get; set; } = 587;

    public SmtpSecurity Security { get; set; }

    public string? Username { get; set; }

    public string? Password { get; set; }

    [Range(1, 32)]
    public int Connections { get; set; } = 4;
}
