using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Net.Sockets;

namespace Orderflow.Chassis;

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class WebhookSettings : IValidatableObject
{
    /// <summary>
    /// The host names, addresses and networks (<c>10.1.0.0/16</c>) that may be called although they are not public.
    /// </summary>
    public string[] AllowedPrivateHosts { get; set; } = [];

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => AllowedPrivateHosts
        .Where(host => Uri.CheckHostName(host) == UriHostNameType.Unknown && !IPNetwork.TryParse(host, out _))
        .Select(host => new ValidationResult(
            $"\"{host}\" is not a host name, an address or a network such as 10.1.0.0/16.",
            [nameof(AllowedPrivateHosts)]));
}

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PrivateAddressException() : Exception(
    "The host has a private, loopback or link-local address. To allow it, add it to Webhooks__AllowedPrivateHosts.");

/// <summary>
/// Prevents server-side request forgery: a URL that a user has given must not lead into the service's own network.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AddressGuard(WebhookSettings settings, Func<string, CancellationToken, Task<IPAddress[]>> resolve)
{
    private static readonly IPNetwork GlobalV6 = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");
    private static readonly IPNetwork SixToFour = IPNetwork.Parse("2002::/16");

    private static readonly IPNetwork[] NotPublic = Array.ConvertAll(
    [
        "0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24",
        "192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24",
        "224.0.0.0/3", "2001::/23", "2001:db8::/32", "3fff::/20",
    ], (string network) => IPNetwork.Parse(network));

    /// <summary>For an IPv6 address that contains an IPv4 address, this checks the IPv4 address.</summary>
    public static bool IsPublic(IPAddress address) => address.GetAddressBytes() switch
    {
        { Length: 16 } bytes when address.IsIPv4MappedToIPv6 || Nat64.Contains(address) => IsPublic(new(bytes[12..])),
        { Length: 16 } bytes when SixToFour.Contains(address) => IsPublic(new(bytes[2..6])),
        { Length: 16 } when !GlobalV6.Contains(address) => false,
        _ => !NotPublic.Any(network => network.Contains(address)),
    };

    /// <summary>
    /// Returns the host's addresses that may be called. Connect to these and not to the name, because the name may
    /// resolve to another address the next time.
    /// </summary>
    public async Task<IPAddress[]> ResolveAsync(string host, CancellationToken cancellation)
    {
        var addresses = IPAddress.TryParse(host, out var literal) ? [literal] : await resolve(host, cancellation);
        var isHostListed = settings.AllowedPrivateHosts.Contains(host, StringComparer.OrdinalIgnoreCase);
        var allowed = Array.FindAll(addresses, address => isHostListed || IsPublic(address) || IsListed(address));
        return allowed is [] ? throw new PrivateAddressException() : allowed;
    }

    /// <summary>Returns an HTTP handler that connects only to allowed addresses.</summary>
    public SocketsHttpHandler Handler(TimeSpan connectTimeout) => new()
    {
        // A proxy or a redirect would choose an address that the guard never saw.
        UseProxy = false,
        AllowAutoRedirect = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        ConnectTimeout = connectTimeout,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        MaxResponseHeadersLength = 16,
        MaxResponseDrainSize = 16 * 1024,
        ConnectCallback = (context, cancellation) => ConnectAsync(context.DnsEndPoint, cancellation),
    };

    private async ValueTask<Stream> ConnectAsync(DnsEndPoint target, CancellationToken cancellation)
    {
        var addresses = await ResolveAsync(target.Host, cancellation);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, target.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private bool IsListed(IPAddress address) => settings.AllowedPrivateHosts.Any(allowed =>
        IPNetwork.TryParse(allowed, out var network)
            ? network.Contains(address)
            : IPAddress.TryParse(allowed, out var single) && single.Equals(address));
}
