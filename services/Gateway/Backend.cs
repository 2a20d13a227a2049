using System.Net;
using System.Net.Sockets;

namespace Orderflow.Gateway;

/// <summary>
/// One service behind the gateway. New connections go to its replicas in turn, and skip a replica that does not answer.
/// The replicas come from a list of addresses, and from DNS.
/// </summary>
public sealed class Backend : IDisposable
{
    private readonly Uri[] _replicas;
    private readonly Lock _silenceLock = new();
    private uint _connectionCount;
    private DateTimeOffset? _silentSince;

    public Backend(string name, string[] routes, Uri[] replicas)
    {
        Name = name;
        Routes = routes;
        _replicas = replicas;
        Invoker = new(new SocketsHttpHandler
        {
            ConnectCallback = (_, cancellation) => ConnectAsync(cancellation),
            // The lifetime is short, so that a new replica soon gets its share of the requests.
            PooledConnectionLifetime = TimeSpan.FromSeconds(15),
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
            // The handler would name a span of its own as the parent, and that span is not exported.
            ActivityHeadersPropagator = null,
        });
    }

    /// <summary>A placeholder address for every request. The connect callback picks the real one.</summary>
    public static string Origin => "http://localhost";

    public string Name { get; }

    public IReadOnlyList<string> Routes { get; }

    public HttpMessageInvoker Invoker { get; }

    /// <summary>The body of a successful answer, or null.</summary>
    public async Task<string?> TryGetAsync(string path, TimeSpan timeLimit)
    {
        using var timeout = new CancellationTokenSource(timeLimit);
        using var request = new HttpRequestMessage(HttpMethod.Get, Origin + path);
        try
        {
            using var response = await Invoker.SendAsync(request, timeout.Token);
            return response.IsSuccessStatusCode ? await response.Content.ReadAsStringAsync(timeout.Token) : null;
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>Records that the service did not answer. Returns the time of its first failure in a row.</summary>
    public DateTimeOffset RecordNoAnswer(DateTimeOffset now)
    {
        lock (_silenceLock)
        {
            return _silentSince ??= now;
        }
    }

    public void RecordAnswer()
    {
        lock (_silenceLock)
        {
            _silentSince = null;
        }
    }

    public void Dispose() => Invoker.Dispose();

    private async ValueTask<Stream> ConnectAsync(CancellationToken cancellation)
    {
        var found = await Task.WhenAll(_replicas.Select(replica => ResolveAsync(replica, cancellation)));
        List<IPEndPoint> candidates = [.. found.SelectMany(endpoints => endpoints)];
        var first = Interlocked.Increment(ref _connectionCount);
        for (var offset = 0u; offset < candidates.Count; offset++)
        {
            var endpoint = candidates[(int)((first + offset) % (uint)candidates.Count)];
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            timeout.CancelAfter(TimeSpan.FromSeconds(3));
            try
            {
                await socket.ConnectAsync(endpoint, timeout.Token);
                return new NetworkStream(socket, ownsSocket: true);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException)
            {
                socket.Dispose();
            }
        }

        throw new HttpRequestException($"No replica of {Name} takes connections.");
    }

    private static async Task<IEnumerable<IPEndPoint>> ResolveAsync(Uri replica, CancellationToken cancellation)
    {
        try
        {
            var addresses = await Dns.GetHostAddressesAsync(replica.IdnHost, cancellation);
            return addresses
                .OrderBy(address => address.ToString(), StringComparer.Ordinal)
                .Select(address => new IPEndPoint(address, replica.Port));
        }
        catch (SocketException)
        {
            // Compose takes a stopped service's name out of DNS.
            return [];
        }
    }
}
