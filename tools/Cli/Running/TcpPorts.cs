using System.Globalization;
using System.Net.NetworkInformation;

namespace Orderflow.Cli.Running;

internal static class TcpPorts
{
    public static int Gateway => From("ORDERFLOW_PORT", 8080);

    public static int Traces => From("ORDERFLOW_TRACES_PORT", 16686);

    public static int Mailbox => From("ORDERFLOW_MAIL_PORT", 8025);

    public static int Loyalty => From("ORDERFLOW_LOYALTY_PORT", 8090);

    public static int From(string variable, int fallback) => Parse(Variables.Get(variable) ?? $"{fallback}", variable);

    public static int Parse(string text, string name) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0
            ? port
            : throw new ToolException($"{name} must be a port from 1 to 65535, not '{text}'");

    public static bool IsListening(int port) =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(listener => listener.Port == port);

    /// <summary>
    /// A free port. It is below the range that the kernel uses for outgoing connections, so that no connection takes
    /// it before the caller does.
    /// </summary>
    public static int Free(params int[] avoid) => Enumerable.Range(0, 1000)
        .Select(_ => Random.Shared.Next(10_000, 16_000))
        .First(port => !avoid.Contains(port) && !IsListening(port));
}
