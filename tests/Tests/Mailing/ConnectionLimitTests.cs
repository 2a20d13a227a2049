using System.Net;
using System.Net.Sockets;
using MailKit.Net.Smtp;
using MimeKit;
using Orderflow.Harness;
using Orderflow.Notifications;

namespace Orderflow.Tests.Mailing;

public class ConnectionLimitTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(48)]
    public async Task As_many_mails_go_at_once_as_there_may_be_connections_and_never_more(int limit)
    {
        using var server = new CountingServer(answersAt: limit);
        var settings = server.Settings(limit);
        using var smtp = new SmtpConnections(settings, TimeProvider.System);

        await Task.WhenAll(Enumerable.Range(0, settings.MaxMailsInFlight).Select(_ => SendAsync(
            smtp, "buyer@example.com"))).WaitAsync(Eventually.Patience, TestContext.Current.CancellationToken);

        Assert.Equal((limit, settings.MaxMailsInFlight), (server.MostOpen, server.Mails));
        Assert.True(settings.MaxMailsInFlight > limit);
    }

    [Fact]
    public async Task A_connection_that_is_given_up_has_ended_before_another_takes_its_place()
    {
        using var server = new CountingServer(answersAt: 1);
        using var smtp = new SmtpConnections(server.Settings(connections: 3), TimeProvider.System);

        await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => Assert.ThrowsAsync<SmtpCommandException>(() => SendAsync(smtp, "nobody@example.com"))));

        Assert.InRange(server.MostOpen, 1, 3);
    }

    private static async Task SendAsync(SmtpConnections smtp, string to)
    {
        using var message = new MimeMessage([MailboxAddress.Parse("shop@example.com")], [MailboxAddress.Parse(to)], "Your order", new TextPart { Text = "Thank you." });
        await smtp.SendAsync(message, TestContext.Current.CancellationToken);
    }

    /// <summary>Counts a connection until its QUIT, and answers no mail until it has a given number in hand.</summary>
    private sealed class CountingServer : IDisposable
    {
        private readonly TcpListener _listener = new(IPAddress.Loopback, Ports.Free());
        private readonly TaskCompletionSource _enough = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly int _answersAt;
        private int _open;
        private int _mails;

        public CountingServer(int answersAt)
        {
            _answersAt = answersAt;
            _listener.Start();
            _ = Task.Run(AcceptAsync);
        }

        public int MostOpen { get; private set; }

        public int Mails => _mails;

        public SmtpSettings Settings(int connections) =>
            new() { Host = "127.0.0.1", Port = ((IPEndPoint)_listener.LocalEndpoint).Port, Security = SmtpSecurity.None, Connections = connections };

        public void Dispose() => _listener.Dispose();

        private async Task AcceptAsync()
        {
            while (true)
            {
                var client = await _listener.AcceptTcpClientAsync();
                MostOpen = Math.Max(MostOpen, Interlocked.Increment(ref _open));
                _ = ServeAsync(client);
            }
        }

        private async Task ServeAsync(TcpClient client)
        {
            using var lines = new StreamReader(client.GetStream());
            await using var replies = new StreamWriter(client.GetStream()) { AutoFlush = true, NewLine = "\r\n" };
            await replies.WriteLineAsync("220 localhost");
            while (await lines.ReadLineAsync() is { } line)
            {
                await replies.WriteLineAsync(line switch
                {
                    "DATA" => await ReceiveAsync(lines, replies),
                    "QUIT" => Leave(),
                    "RCPT TO:<nobody@example.com>" => "550 No such mailbox",
                    _ => "250 OK",
                });
            }
        }

        private async Task<string> ReceiveAsync(StreamReader lines, StreamWriter replies)
        {
            await replies.WriteLineAsync("354 Go on");
            while (await lines.ReadLineAsync() is not (null or "."))
            {
            }

            if (Interlocked.Increment(ref _mails) == _answersAt)
            {
                _enough.SetResult();
            }

            await _enough.Task;
            return "250 OK";
        }

        private string Leave()
        {
            Interlocked.Decrement(ref _open);
            return "221 Bye";
        }
    }
}
