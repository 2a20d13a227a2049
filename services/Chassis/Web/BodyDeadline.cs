using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Orderflow.Chassis;

/// <summary>
/// Ends a request whose body arrives too slowly. The limit is a rate and not a fixed time, so a large file has longer
/// than a small order. After the grace period, Kestrel checks the body's average rate once a second. It counts only the
/// time during which the application waits for the body.
/// </summary>
internal static class BodyDeadline
{
    public static MinDataRate AtGateway { get; } = new(bytesPerSecond: 8 * 1024, gracePeriod: TimeSpan.FromSeconds(5));

    /// <summary>
    /// A service allows more time, so that the gateway always gives up first. The gateway does not read a response
    /// while it still sends the body, so it would report a service's 408 as an outage.
    /// </summary>
    public static MinDataRate AtService { get; } = new(bytesPerSecond: 4 * 1024, gracePeriod: TimeSpan.FromSeconds(8));

    public static Refusal Missed { get; } = new(
        StatusCodes.Status408RequestTimeout,
        "The body arrived too slowly. Nothing was done; send it again, at 8 KiB a second or faster.");

    public static void SetBodyDeadline(this WebApplicationBuilder builder, MinDataRate rate) =>
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MinRequestBodyDataRate = rate);
}
