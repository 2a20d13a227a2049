// The benchmark's ceiling: Orderflow's messages over Orderflow's queues, through MassTransit, with nothing stored.
using MassTransit;
using Orderflow.Ceiling;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.SetMinimumLevel(LogLevel.Warning);
var service = builder.Configuration["Service"]!.ToLowerInvariant();
var flow = new Flow();

var bus = Bus.Factory.CreateUsingRabbitMq(rabbit =>
{
    rabbit.Host(new Uri(builder.Configuration.GetConnectionString("Broker")!));
    rabbit.ConfigureJsonSerializerOptions(json => new(json) { WriteIndented = false });
    rabbit.ReceiveEndpoint(service, endpoint =>
    {
        endpoint.SetQuorumQueue();
        endpoint.PrefetchCount = 512;
        flow.Attach(service, endpoint);
    });
});
await bus.StartAsync();

var app = builder.Build();
app.MapGet("/health", () => "ready");
app.MapGet("/heard", () => flow.Heard);
app.MapPost("/orders", async (OrderRequest request) =>
{
    var order = request.Place();
    await bus.Publish(order);
    return Results.Created($"/orders/{order.OrderId}", order);
});
await app.RunAsync();
