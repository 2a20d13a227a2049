using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MassTransit;
using Microsoft.Extensions.Configuration;
using Orderflow.Chassis;
using Orderflow.Tests.Tools;
using Bus = Orderflow.Chassis.Bus;

namespace Orderflow.Tests.Chassis;

public sealed class BrokerTlsTests(TestBed bed)
{
    [Theory]
    [InlineData("127.0.0.1", true, true)]
    [InlineData("127.0.0.1", false, false)]
    [InlineData("127.0.0.2", true, false)]
    public async Task Amqps_is_encrypted_on_any_port_and_needs_a_trusted_certificate_for_the_right_name(string certified, bool isTrusted, bool connects)
    {
        using var folder = new Scratch();
        using var certificate = CertificateFor(certified);
        folder.Write("ca.pem", certificate.ExportCertificatePem());
        var plain = new Uri(await (await bed.ServersAsync()).CreateVirtualHostAsync());
        using var front = new TcpListener(IPAddress.Loopback, 0);
        front.Start();
        var configuration = new ConfigurationBuilder().AddInMemoryCollection(new Dictionary<string, string?>
        {
            ["ConnectionStrings:Broker"] = new UriBuilder(plain) { Scheme = "amqps", Port = ((IPEndPoint)front.LocalEndpoint).Port }.ToString(),
            ["Broker:CaFile"] = isTrusted ? folder["ca.pem"] : null,
        }).Build();
        using var over = new CancellationTokenSource(Harness.Eventually.Patience);

        var direct = Record.ExceptionAsync(async () => await (await Bus.ConnectAsync(configuration, over.Token)).DisposeAsync()).AsTask();
        Assert.Equal(connects, await RelayOneAsync(front, certificate, plain.Port, over.Token));
        Assert.Equal(connects, await direct is null);

        var bus = MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Connect(configuration));
        var start = bus.StartAsync(over.Token);
        Assert.Equal(connects, await RelayOneAsync(front, certificate, plain.Port, over.Token));
        await (connects ? bus.Publish(new Knock(Guid.NewGuid()), over.Token) : over.CancelAsync());
        await ((Task)start).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        await bus.StopAsync(TimeSpan.FromSeconds(5));
    }

    private static X509Certificate2 CertificateFor(string address)
    {
        using var key = RSA.Create(2048);
        var (request, names) = (new CertificateRequest("CN=broker", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    /// <summary>Ends TLS in front of the broker. True if the client, having seen the certificate, went on to speak AMQP.</summary>
    private static async Task<bool> RelayOneAsync(TcpListener front, X509Certificate2 certificate, int broker, CancellationToken over)
    {
        var (tls, greeting) = (new SslStream((await front.AcceptTcpClientAsync(over)).GetStream()), new byte[8]);
        if (await Record.ExceptionAsync(async () =>
            {
                await tls.AuthenticateAsServerAsync(certificate);
                await tls.ReadExactlyAsync(greeting, over);
            }) is not null)
        {
            return false;
        }

        var back = new TcpClient("127.0.0.1", broker).GetStream();
        await back.WriteAsync(greeting, over);
        _ = Task.WhenAny(tls.CopyToAsync(back, over), back.CopyToAsync(tls, over)).ContinueWith(_ => Array.ForEach<Stream>([tls, back], stream => stream.Dispose()), TaskScheduler.Default);
        return true;
    }
}
