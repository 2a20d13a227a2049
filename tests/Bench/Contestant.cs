using System.Net;

namespace Orderflow.Bench;

/// <summary>Six running processes that take orders, and the means to tell when those have settled.</summary>
internal abstract class Contestant(Stack stack, Servers servers, int seed) : IAsyncDisposable
{
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    public Stack Stack => stack;

    public Shop Shop { get; } = new(seed);

    public Usage Usage { get; } = new(stack, servers);

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false, UseCookies = false });

    public async Task<AcceptedOrder> PostAsync(Planned order, string door = "Orders")
    {
        using var body = new ByteArrayContent(order.Body) { Headers = { ContentType = new("application/json") } };
        using var reply = await Http.PostAsync($"{stack[door].Url}/orders", body);
        return reply.StatusCode == HttpStatusCode.Created
            ? order.As(Guid.Parse(reply.Headers.Location!.OriginalString[^36..]))
            : throw new InvalidOperationException($"POST /orders answered {(int)reply.StatusCode}: {await reply.Content.ReadAsStringAsync()}");
    }

    /// <summary>Notes how things stand before some orders are posted.</summary>
    public abstract Task BeginAsync();

    /// <summary>Returns as soon as all the orders since <see cref="BeginAsync"/> have settled.</summary>
    public abstract Task SettleAsync(IReadOnlyList<AcceptedOrder> orders);

    /// <summary>Throws unless the books show exactly these orders, each ended as it should.</summary>
    public abstract Task AuditAsync(IReadOnlyList<AcceptedOrder> orders);

    public virtual ValueTask DisposeAsync()
    {
        Http.Dispose();
        return stack.DisposeAsync();
    }

    /// <summary>Asks often, because the wait counts as the contestant's time.</summary>
    protected static async Task UntilAsync(string what, Func<Task<bool>> isMet)
    {
        for (var deadline = DateTime.UtcNow + Patience; !await isMet(); await Task.Delay(40))
        {
            if (DateTime.UtcNow > deadline)
            {
                throw new TimeoutException($"Waited {Patience.TotalSeconds} seconds for {what}. The logs are in artifacts/logs.");
            }
        }
    }
}
