using MassTransit;
using Orderflow.Contracts;

var builder = Host.CreateApplicationBuilder(args);
var address = builder.Configuration.GetConnectionString("Broker");
if (!Uri.TryCreate(address, UriKind.Absolute, out var broker) || broker.Scheme is not ("amqp" or "amqps"))
{
    Console.Error.WriteLine("ConnectionStrings__Broker must be an address such as amqp://user:password@host:5672/.");
    return 2;
}

builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Services.Configure<MassTransitHostOptions>(options => options.WaitUntilStarted = true);
builder.Services.AddMassTransit(bus =>
{
    bus.DisableUsageTelemetry();
    bus.AddConsumer<OrderPrinter>();
    bus.UsingRabbitMq((context, rabbit) =>
    {
        rabbit.Host(broker, host =>
        {
            if (builder.Configuration["Broker:Username"] is { Length: > 0 } username
                && builder.Configuration["Broker:Password"] is { Length: > 0 } password)
            {
                host.Username(username);
                host.Password(password);
            }
        });
        rabbit.ReceiveEndpoint("plain-consumer", queue =>
        {
            // The queue outlasts a restart, but does not fill for ever once the example is abandoned.
            queue.QueueExpiration = TimeSpan.FromHours(1);
            queue.ConfigureConsumer<OrderPrinter>(context);
        });
    });
});

using var host = builder.Build();
await host.StartAsync();
Console.WriteLine("Listening for orders. Ctrl+C stops.");
await host.WaitForShutdownAsync();
return 0;

internal sealed class OrderPrinter : IConsumer<OrderPlaced>
{
    public Task Consume(ConsumeContext<OrderPlaced> context)
    {
        var order = context.Message;
        return Console.Out.WriteLineAsync($"Order {order.OrderId} was placed for {order.Total} {order.Currency}");
    }
}
