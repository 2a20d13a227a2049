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
    private const int Turns = 2;
    private static readonly TimeSpan Length = TimeSpan.FromSeconds(15);

    /// <summary>The contestants take turns at one rate of arrival.</summary>
    public static async Task<Latency[]> InTurnAsync(double rate, params Contestant[] contestants)
    {
        var waits = Array.ConvertAll(contestants, _ => new List<double>());
        for (var turn = 0; turn < Turns * contestants.Length; turn++)
        {
            waits[turn % contestants.Length].AddRange(await WaitsAsync(contestants[turn % contestants.Length], rate));
        }

        var measured = Array.ConvertAll(waits, each => new Latency(rate, each.Count, Quantile.Of(each, 0.5), Quantile.Of(each, 0.99)));
        Terminal.Say($"  p50 and p99 at {rate:0.0} a second: {string.Join("; ", measured.Select(each => $"{each.P50Ms:0} and {each.P99Ms:0} ms"))}");
        return measured;
    }

    private static async Task<double[]> WaitsAsync(Contestant contestant, double rate)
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

        return [.. accepted.Index().Where(sent => sent.Item.MustShip).Select(sent => (shippedAt[sent.Item.Id] - (sent.Index / rate)) * 1000)];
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
