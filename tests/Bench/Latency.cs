using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Orderflow.Bench;

/// <summary>From the time at which a POST was planned until <c>order.shipped</c> reaches an outside observer.</summary>
internal sealed partial record Latency(double OrdersPerSecond, int Orders, double P50Ms, double P99Ms)
{
    private static readonly TimeSpan Length = TimeSpan.FromSeconds(30);

    public static async Task<Latency> MeasureAsync(Contestant contestant, double rate)
    {
        var (planned, shippedAt, clock) = (contestant.Shop.Next((int)(rate * Length.TotalSeconds)), new ConcurrentDictionary<Guid, double>(), new Stopwatch());
        await using var connection = await new ConnectionFactory { Uri = new(contestant.Stack.Broker) }.CreateConnectionAsync();
        await ObserveAsync(connection, order => shippedAt.TryAdd(order, clock.Elapsed.TotalSeconds));
        await contestant.BeginAsync();

        // No request waits for an answer to the one before, so a stall counts against every order that it delays.
        List<Task<AcceptedOrder>> posts = [];
        clock.Start();
        await Task.Run(() =>
        {
            foreach (var order in planned)
            {
                Thread.Sleep(Math.Max(0, (int)Math.Ceiling(((posts.Count / rate) - clock.Elapsed.TotalSeconds) * 1000)));
                posts.Add(contestant.PostAsync(order));
            }
        });

        var accepted = await Task.WhenAll(posts);
        await Eventually.TrueAsync(() => Task.FromResult(shippedAt.Count == accepted.Count(order => order.MustShip)));
        await contestant.SettleAsync(accepted);
        await contestant.AuditAsync(accepted);

        double[] waits = [.. accepted.Index().Where(sent => sent.Item.MustShip).Select(sent => (shippedAt[sent.Item.Id] - (sent.Index / rate)) * 1000)];
        var measured = new Latency(rate, waits.Length, Quantile.Of(waits, 0.5), Quantile.Of(waits, 0.99));
        Terminal.Say($"  latency at {rate:0.0} a second: p50 {measured.P50Ms:0} ms, p99 {measured.P99Ms:0} ms");
        return measured;
    }

    private static async Task ObserveAsync(IConnection connection, Action<Guid> shipped)
    {
        var channel = await connection.CreateChannelAsync();
        var queue = await channel.QueueDeclareAsync();
        await channel.QueueBindAsync(queue, "Orderflow.Contracts:OrderShipped", "");
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, message) =>
        {
            shipped(Guid.Parse(OrderId().Match(Encoding.UTF8.GetString(message.Body.Span)).Groups[1].Value));
            return Task.CompletedTask;
        };
        await channel.BasicConsumeAsync(queue, autoAck: true, consumer);
    }

    [GeneratedRegex("\"orderId\":\"([0-9a-f-]{36})\"")]
    private static partial Regex OrderId();
}
