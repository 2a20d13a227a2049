using System.Net;
using System.Net.Sockets;
using System.Text;
using Orderflow.Harness;

namespace Orderflow.Tests.Guards;

/// <summary>A request to a port on this machine, whose body the test sends at a speed of its own choice.</summary>
public sealed class RawRequest : IDisposable
{
    private readonly TcpClient _client = new() { NoDelay = true };

    private RawRequest()
    {
    }

    public bool HasResponse => _client.Available > 0;

    /// <summary>Sends the request line and the headers.</summary>
    public static async Task<RawRequest> StartAsync(string url, string methodAndPath, int bodyBytes = 0)
    {
        var request = new RawRequest();
        await request._client.ConnectAsync(IPAddress.Loopback, new Uri(url).Port);
        await request.SendAsync(
            $"{methodAndPath} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
            + $"Content-Type: application/json\r\nContent-Length: {bodyBytes}\r\n\r\n");
        return request;
    }

    public Task SendSpacesAsync(int count) => SendAsync(new string(' ', count));

    /// <summary>Sends spaces until the server responds, and returns the response with its headers.</summary>
    public async Task<string> SendSlowlyAsync(int bytesPerSecond)
    {
        var response = ReadResponseAsync();
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
        while (await timer.WaitForNextTickAsync() && !response.IsCompleted)
        {
            // The server may close the connection at any moment. The response then says why.
            await SendSpacesAsync(bytesPerSecond / 10).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return await response;
    }

    /// <summary>Reads a response up to its last chunk.</summary>
    public async Task<string> ReadResponseAsync()
    {
        using var timeout = new CancellationTokenSource(Eventually.Patience);
        var buffer = new byte[4096];
        var response = "";
        while (!response.EndsWith("\r\n0\r\n\r\n", StringComparison.Ordinal))
        {
            var count = await _client.Client.ReceiveAsync(buffer, timeout.Token);
            if (count == 0)
            {
                break;
            }

            response += Encoding.ASCII.GetString(buffer, 0, count);
        }

        return response;
    }

    public void Dispose() => _client.Dispose();

    private async Task SendAsync(string text) => await _client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(text));
}
