using System.ComponentModel.DataAnnotations;

namespace Orderflow.Notifications;

public sealed class ShopSettings
{
    public string ShopName { get; set; } = "Orderflow Shop";

    [Email(ErrorMessage = "Must be one mail address, such as orders@example.com.")]
    public string Sender { get; set; } = "orders@example.com";

    /// <summary>Where buyers reach the gateway. Without it, mails have no unsubscribe link.</summary>
    [RegularExpression(@"https?://[A-Za-z0-9][A-Za-z0-9.\-]*(:[0-9]{1,5})?(/[!-~-[?#<>]]*)?", ErrorMessage = "Must be an address such as https://orders.example.com.")]
    public string? PublicUrl { get; set; }

    public string? TemplateFolder { get; set; }

    /// <summary>Records each mail as due and sends none. A start without it sends them all.</summary>
    public bool HoldMail { get; set; }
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

    /// <summary>A PEM file of authorities to trust as well, for a server with a private certificate.</summary>
    [CustomValidation(typeof(SmtpSettings), nameof(MustExist))]
    public string? CaFile { get; set; }

    [Range(1, 32)]
    public int Connections { get; set; } = 4;

    public static ValidationResult? MustExist(string? path) => path is null || File.Exists(path) ? null : new("There is no such file.", [nameof(CaFile)]);
}
