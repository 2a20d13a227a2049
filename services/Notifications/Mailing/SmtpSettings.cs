using System.ComponentModel.DataAnnotations;

namespace Orderflow.Notifications;

public enum SmtpSecurity { StartTls, Tls, None }

public sealed class SmtpSettings : IValidatableObject
{
    private int? _connections;

    public string Host { get; set; } = "localhost";

    [Range(1, 65535)]
    public int Port { get; set; } = 587;

    public SmtpSecurity Security { get; set; }

    /// <summary>With OAuth, the mailbox that sends.</summary>
    public string? Username { get; set; }

    public string? Password { get; set; }

    [RegularExpression(
        @"[A-Za-z0-9][A-Za-z0-9.\-]*",
        ErrorMessage = "Must be the tenant's id, or a domain such as example.onmicrosoft.com.")]
    public string? TenantId { get; set; }

    [RegularExpression(
        "[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}",
        ErrorMessage = "Must be the application's id, which is a GUID.")]
    public string? ClientId { get; set; }

    public string? ClientSecret { get; set; }

    /// <summary>The server that issues the tokens, if that is not Microsoft's global cloud.</summary>
    [CustomValidation(typeof(SmtpSettings), nameof(MustBeHttpsHost))]
    public string? Authority { get; set; }

    [RegularExpression(
        @"\S+/\.default",
        ErrorMessage = "Must be one scope, such as https://outlook.office365.com/.default.")]
    public string? Scope { get; set; }

    /// <summary>A PEM file of further authorities to trust, for a server with a private certificate.</summary>
    [CustomValidation(typeof(SmtpSettings), nameof(MustExist))]
    public string? CaFile { get; set; }

    /// <summary>Microsoft 365 refuses a mailbox's fourth connection.</summary>
    [Range(1, 128)]
    public int Connections { get => _connections ?? (UsesOAuth ? 3 : 4); set => _connections = value; }

    /// <summary>
    /// How many mails a replica claims at a time. It is more than the connections, so that no connection is idle while
    /// a mail is composed or recorded. It is not many more, because the wait for a connection counts towards a mail's
    /// timeout.
    /// </summary>
    public int MaxMailsInFlight => Math.Min(8 * Connections, Connections + 64);

    public bool UsesOAuth => (TenantId ?? ClientId ?? ClientSecret ?? Authority ?? Scope) is not null;

    public static ValidationResult? MustExist(string? path) =>
        path is null || File.Exists(path) ? null : new("There is no such file.", [nameof(CaFile)]);

    public static ValidationResult? MustBeHttpsHost(string? address)
    {
        const string Problem = "Must be an HTTPS address with no path, such as https://login.microsoftonline.us.";
        var isHttpsHost = Uri.TryCreate(address, UriKind.Absolute, out var uri)
            && uri is { Scheme: "https", PathAndQuery: "/", UserInfo: "", Fragment: "" };
        return address is null || isHttpsHost ? null : new(Problem, [nameof(Authority)]);
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        const string Missing = "Must be set for an OAuth login.";
        const string Unencrypted =
            "Must be StartTls or Tls for an OAuth login. The local mailbox, used when no host is set, has neither.";
        (bool IsWrong, string Name, string Problem)[] checks =
        [
            (TenantId is null, nameof(TenantId), Missing),
            (ClientId is null, nameof(ClientId), Missing),
            (ClientSecret is null, nameof(ClientSecret), Missing),
            (Username is null, nameof(Username), "Must name the mailbox for an OAuth login."),
            (Password is not null, nameof(Password), "Must not be set for an OAuth login."),
            (Security == SmtpSecurity.None, nameof(Security), Unencrypted),
        ];
        return checks
            .Where(check => UsesOAuth && check.IsWrong)
            .Select(check => new ValidationResult(check.Problem, [check.Name]));
    }
}
