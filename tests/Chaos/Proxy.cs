using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Orderflow.Chaos;

/// <summary>A TCP proxy between two loopback ports, whose connections can be cut or frozen.</summary>
internal sealed class Proxy : IDisposable
{
    private readonly ConcurrentDictionary<Link, bool> _links = [];
    private readonly TcpListener _listener = new(IPAddress.Loopback, Ports.Free());
    private readonly int _target;

    public Proxy(int target)
    {
        _target = target;
        _listener.Start();
        _ = AcceptAsync();
    }

    public string Route(string address) => Regex.Replace(address, $@"(?<=:|Port=){_target}\b", $"{((IPEndPoint)_listener.LocalEndpoint).Port}");

    /// <summary>Resets every open connection.</summary>
    public void Cut() => _links.Keys.ToList().ForEach(link => link.Dispose());

    /// <summary>Every open connection goes silent for good, and neither end is told. New ones work.</summary>
    public void Freeze() => _links.Keys.ToList().ForEach(link => link.IsFrozen = true);

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private static async Task PumpAsync(Link link, Socket from, Socket to)
    {
        var buffer = new byte[32 * 1024];
        while (await from.ReceiveAsync(buffer) is > 0 and var count)
        {
            if (!link.IsFrozen)
            {
                await to.SendAsync(buffer.AsMemory(0, count));
            }
        }
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(new(await _listener.AcceptSocketAsync()));
        }
    }

    private async Task ServeAsync(Link link)
    {
        using (link)
        {
            link.Client.NoDelay = true;
            await link.Server.ConnectAsync(IPAddress.Loopback, _target);
            _links[link] = true;
            Task[] pumps = [PumpAsync(link, link.Client, link.Server), PumpAsync(link, link.Server, link.Client)];
            await Task.WhenAny(pumps);
            await (link.IsFrozen ? Task.WhenAll(pumps) : Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _links.TryRemove(link, out _);
        }
    }

    private sealed class Link(Socket client) : IDisposable
    {
        public Socket Client => client;

        public Socket Server { get; } = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

        public bool IsFrozen { get; set; }

        public void Dispose()
        {
            Client.Dispose();
            Server.Dispose();
        }
    }
}
