using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Orderflow.Chaos;

/// <summary>Stands between each service's exchange and its queue, and passes every message on twice, each time after a random wait.</summary>
internal static class Detour
{
    public static async Task DoubleAndShuffleAsync(Run run)
    {
        await using var connection = await new ConnectionFactory { Uri = new(run.Stack.Broker) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync(new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true));
        var queues = Stack.Services.Select(service => service.ToLowerInvariant()).ToList();
        var (taken, passed) = (0, 0);

        async Task PassOnAsync(string queue, BasicProperties properties, byte[] body, int wait)
        {
            await Task.Delay(wait);
            await channel.BasicPublishAsync("", queue, mandatory: true, properties, body);
            Interlocked.Increment(ref passed);
        }

        foreach (var queue in queues)
        {
            await channel.QueueDeclareAsync($"{queue}.detour");
            await channel.QueueBindAsync($"{queue}.detour", queue, "");
            await channel.QueueUnbindAsync(queue, queue, "");
            var consumer = new AsyncEventingBasicConsumer(channel);
            consumer.ReceivedAsync += (sender, message) =>
            {
                var (properties, body) = (new BasicProperties(message.BasicProperties), message.Body.ToArray());
                Interlocked.Increment(ref taken);
                _ = PassOnAsync(queue, properties, body, run.Random.Next(600));
                _ = PassOnAsync(queue, properties, body, run.Random.Next(3000));
                return Task.CompletedTask;
            };
            await channel.BasicConsumeAsync($"{queue}.detour", autoAck: true, consumer);
        }

        await run.WhileTradingAsync(() => Task.CompletedTask);
        await Settlement.WaitAsync(run.World.Api, [.. run.Shop.Accepted.Select(order => order.Id)], Eventually.Patience);

        foreach (var queue in queues)
        {
            await channel.QueueBindAsync(queue, queue, "");
            await channel.QueueUnbindAsync($"{queue}.detour", queue, "");
        }

        await Eventually.TrueAsync(() => Task.FromResult(Volatile.Read(ref passed) == 2 * Volatile.Read(ref taken)));
        run.Remark = $"{taken:N0} messages delivered twice";
    }
}
