using System.Net.Security;
using System.Security.Authentication;
using MassTransit;
using RabbitMQ.Client;

namespace Orderflow.Chassis;

/// <summary>
/// Connects to RabbitMQ. <c>ConnectionStrings__Broker</c> is one address, or the addresses of a cluster's nodes with
/// commas between them.
/// </summary>
internal static class Bus
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(10);

    /// <summary>Tells a MassTransit bus how to connect.</summary>
    public static void Connect(this IRabbitMqBusFactoryConfigurator rabbit, IConfiguration configuration)
    {
        var nodes = Nodes(configuration);
        rabbit.Host(nodes[0], host =>
        {
            host.Heartbeat(Heartbeat);
            host.OnRefreshConnectionFactory = factory =>
            {
                factory.SocketFactory = family => new GatheringSocket(family);
                return Task.CompletedTask;
            };

            if (Login(configuration, nodes[0]) is var (username, password))
            {
                host.Username(username);
                host.Password(password);
            }

            if (nodes[0].Scheme == "amqps")
            {
                // By default, MassTransit encrypts only on port 5671, and accepts any certificate chain.
                host.UseSsl(tls =>
                {
                    tls.Protocol = SslProtocols.None;
                    tls.CertificateValidationCallback = CertificateCheck(configuration);
                });
            }

            if (nodes.Length > 1)
            {
                host.UseCluster(cluster => Array.ForEach(nodes, node => cluster.Node(node.Authority)));
            }
        });
    }

    /// <summary>Opens a connection without MassTransit, to the first node that answers.</summary>
    public static Task<IConnection> ConnectAsync(IConfiguration configuration, CancellationToken cancellation)
    {
        var nodes = Nodes(configuration);
        var factories = Array.ConvertAll(nodes, node => FactoryFor(node, configuration));
        var first = factories[0];
        if (Login(configuration, nodes[0]) is var (username, password))
        {
            first.UserName = username;
            first.Password = password;
        }

        return first.CreateConnectionAsync(factories.Select(factory => factory.Endpoint), cancellation);
    }

    public static Uri[] Nodes(IConfiguration configuration)
    {
        var addresses = configuration.GetConnectionString("Broker") ?? "";
        return Array.ConvertAll(addresses.Split(',', StringSplitOptions.TrimEntries), ParseNode);
    }

    private static Uri ParseNode(string text)
    {
        if (Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "amqp" or "amqps")
        {
            return address;
        }

        throw new SettingException(
            "ConnectionStrings__Broker must be an address such as amqp://user:password@host:5672/.");
    }

    private static ConnectionFactory FactoryFor(Uri node, IConfiguration configuration)
    {
        var factory = new ConnectionFactory
        {
            // The client would read a path of only "/" as a virtual host with an empty name.
            Uri = node.AbsolutePath == "/" ? new(node, "/%2F") : node,
            RequestedHeartbeat = Heartbeat,
            AutomaticRecoveryEnabled = false,
        };
        factory.Ssl.CertificateValidationCallback = CertificateCheck(configuration);
        return factory;
    }

    /// <summary>The login from the settings, or null if the one in the address applies.</summary>
    private static (string Username, string Password)? Login(IConfiguration configuration, Uri node)
    {
        // BrokerSettings would trim the value, and a password may begin or end with a space.
        var password = configuration["Broker:Password"];
        if (string.IsNullOrEmpty(password))
        {
            return null;
        }

        var username = configuration["Broker:Username"];
        if (string.IsNullOrEmpty(username))
        {
            username = Uri.UnescapeDataString(node.UserInfo.Split(':')[0]);
        }

        return (username, password);
    }

    private static RemoteCertificateValidationCallback CertificateCheck(IConfiguration configuration) =>
        Certificates.Trusting(BrokerSettings.In(configuration).CaFile);
}
