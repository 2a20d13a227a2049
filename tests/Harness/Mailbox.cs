using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using MimeKit;
using SmtpServer;
using SmtpServer.ComponentModel;
using SmtpServer.Net;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace Orderflow.Harness;

/// <summary>A mail as the server received it. <c>Recipients</c> are those of the envelope.</summary>
public sealed record Mail(IReadOnlyList<string> Recipients, string? MessageId, string Subject, string Text, string Html);

/// <summary>An SMTP server on loopback that keeps what it receives.</summary>
public sealed class Mailbox : MessageStore, IAsyncDisposable
{
    private readonly ConcurrentQueue<Mail> _mails = [];
    private CancellationTokenSource? _stop;
    private Task _serving = Task.CompletedTask;

    public Mailbox() => Start();

    public int Port { get; } = Ports.Free();

    public IReadOnlyCollection<Mail> All => _mails;

    /// <summary>Listens again after <see cref="StopAsync"/>, on the same port and with the same mails.</summary>
    public void Start()
    {
        _stop = new();
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint => endpoint.Endpoint(new IPEndPoint(IPAddress.Loopback, Port)))
            .Build();
        var services = new ServiceProvider();
        services.Add(this);
        services.Add(new PromptListeners());
        _serving = new SmtpServer.SmtpServer(options, services).StartAsync(_stop.Token);
    }

    public IReadOnlyList<Mail> To(string address) => [.. _mails.Where(mail => mail.Recipients.Contains(address))];

    public override async Task<SmtpResponse> SaveAsync(
        ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer, CancellationToken cancellationToken)
    {
        using var message = await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken);
        _mails.Enqueue(new Mail(
            [.. transaction.To.Select(to => $"{to.User}@{to.Host}")], message.MessageId, message.Subject ?? "", message.TextBody ?? "", message.HtmlBody ?? ""));
        return SmtpResponse.Ok;
    }

    public async Task StopAsync()
    {
        using var stop = Interlocked.Exchange(ref _stop, null);
        await (stop?.CancelAsync() ?? Task.CompletedTask);
        await _serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async ValueTask DisposeAsync() => await StopAsync();

    /// <summary>Without NoDelay, the second reply to pipelined commands waits 40 ms. The library has no setting for it.</summary>
    private sealed class PromptListeners : EndpointListenerFactory
    {
        public override IEndpointListener CreateListener(IEndpointDefinition endpointDefinition)
        {
            var listener = (EndpointListener)base.CreateListener(endpointDefinition);
            TcpOf(listener).Server.NoDelay = true;
            return listener;
        }

        [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_tcpListener")]
        private static extern ref TcpListener TcpOf(EndpointListener listener);
    }
}
