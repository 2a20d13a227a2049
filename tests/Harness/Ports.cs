using System.Net;
using System.Net.Sockets;

namespace Orderflow.Harness;

public static class Ports
{
    // Below the range that the kernel gives to outgoing connections, one of which could otherwise
    // take the port of a service while it is stopped.
    private const int First = 20_000;
    private const int Count = 12_000;

    private static int _cursor = Random.Shared.Next(Count);

    /// <summary>A loopback port that is free now, and that this process has not handed out.</summary>
    public static int Free()
    {
        for (var attempt = 0; attempt < Count; attempt++)
        {
            var port = First + (Interlocked.Increment(ref _cursor) % Count);
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, port);
                probe.Start();
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                continue;
            }
        }

        throw new InvalidOperationException($"Every port from {First} to {First + Count} is taken.");
    }
}
