using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Orderflow.Chassis;

/// <summary><c>Messages</c> counts those that wait in the queue, and not those that were delivered.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record QueueState(long Messages, int Consumers);

/// <summary>Asks the broker about its queues and exchanges. MassTransit has no API for that.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class QueueInspector(IConfiguration configuration) : IAsyncDisposable
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(5);

    private readonly SemaphoreSlim _connecting = new(1);
    private IConnection? _connection;

    /// <summary>
    /// Returns null if there is no such queue. The Journal's two queues count as one, and a bundle counts as one
    /// message.
    /// </summary>
    public Task<QueueState?> InspectAsync(string queue) => OnChannelAsync(async (channel, cancellation) =>
    {
        try
        {
            var found = await channel.QueueDeclarePassiveAsync(queue, cancellation);
            if (queue != Bundles.Reader)
            {
                return new QueueState(found.MessageCount, (int)found.ConsumerCount);
            }

            var bundles = await channel.QueueDeclarePassiveAsync(Bundles.Queue, cancellation);
            var consumersOfBoth = Math.Min(found.ConsumerCount, bundles.ConsumerCount);
            return new QueueState(found.MessageCount + bundles.MessageCount, (int)consumersOfBoth);
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return null;
        }
    });

    /// <summary>Returns an observer's backlog, and the number of its running replicas.</summary>
    public async Task<QueueState> InspectObserverAsync(string name)
    {
        var events = await InspectAsync(name);

        // Every replica consumes the control queue, even while it is paused.
        var control = await InspectAsync(Listener.ControlQueue(name));
        return new(events?.Messages ?? 0, control?.Consumers ?? 0);
    }

    /// <summary>Deletes an observer's queues, with whatever waits in them.</summary>
    public Task RemoveObserverAsync(string name) => OnChannelAsync(async (channel, cancellation) =>
    {
        foreach (var queue in new[] { name, Listener.ControlQueue(name) })
        {
            await channel.ExchangeDeleteAsync(queue, cancellationToken: cancellation);
            await channel.QueueDeleteAsync(queue, cancellationToken: cancellation);
        }

        return true;
    });

    public async ValueTask DisposeAsync()
    {
        if (_connection is not null)
        {
            var closing = _connection.AbortAsync(TimeSpan.FromSeconds(1));
            await closing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _connecting.Dispose();
    }

    internal Task<bool> HasExchangeAsync(string exchange) => OnChannelAsync(async (channel, cancellation) =>
    {
        try
        {
            await channel.ExchangeDeclarePassiveAsync(exchange, cancellation);
            return true;
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return false;
        }
    });

    internal Task DeclareExchangeAsync(string exchange) => RunAsync((channel, cancellation) =>
        channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true, cancellationToken: cancellation));

    internal Task RemoveJournalBypassAsync() => RunAsync(Bundles.RemoveBypassAsync);

    internal Task RunAsync(Func<IChannel, CancellationToken, Task> work) =>
        OnChannelAsync(async (channel, cancellation) =>
        {
            await work(channel, cancellation);
            return true;
        });

    private static bool IsOutage(Exception error) =>
        error is RabbitMQClientException or IOException or OperationCanceledException or TimeoutException;

    private async Task<T> OnChannelAsync<T>(Func<IChannel, CancellationToken, Task<T>> ask)
    {
        using var timeout = new CancellationTokenSource(CallTimeout);
        try
        {
            return await AskAsync(timeout.Token).WaitAsync(timeout.Token);
        }
        catch (Exception error) when (IsOutage(error))
        {
            throw new RefusalException(Unavailable.Broker);
        }

        async Task<T> AskAsync(CancellationToken cancellation)
        {
            var connection = await ConnectAsync(cancellation);
            await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
            return await ask(channel, cancellation);
        }
    }

    private async Task<IConnection> ConnectAsync(CancellationToken cancellation)
    {
        await _connecting.WaitAsync(cancellation);
        try
        {
            if (_connection is not { IsOpen: true })
            {
                _connection?.Dispose();
                _connection = await Bus.ConnectAsync(configuration, cancellation);
            }

            return _connection;
        }
        finally
        {
            _connecting.Release();
        }
    }
}
