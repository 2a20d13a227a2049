using MassTransit;

namespace Orderflow.Chassis;

/// <summary>Sets up MassTransit's connection to RabbitMQ.</summary>
internal static class Bus
{
    public static void AddBus(this WebApplicationBuilder builder) => builder.Services.AddMassTransit(bus =>
    {
        bus.DisableUsageTelemetry();
        bus.UsingRabbitMq((_, rabbit) => rabbit.Connect(builder.Configuration));
    });

    public static void Connect(this IRabbitMqBusFactoryConfigurator rabbit, IConfiguration configuration) =>
        rabbit.Host(Address(configuration), host => host.Heartbeat(TimeSpan.FromSeconds(10)));

    public static Uri Address(IConfiguration configuration) =>
        Uri.TryCreate(configuration.GetConnectionString("Broker"), UriKind.Absolute, out var address) && address.Scheme is "amqp" or "amqps"
            ? address
            : throw new SettingException("ConnectionStrings__Broker must be an address such as amqp://user:password@host:5672/.");
}
