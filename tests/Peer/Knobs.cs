namespace Orderflow.Peer;

/// <summary>Settings under trial, from <c>Peer__*</c>.</summary>
internal static class Knobs
{
    public static IConfiguration? Configuration { get; set; }

    public static int Get(string name, int usual) => Configuration?.GetValue($"Peer:{name}", usual) ?? usual;
}

internal sealed class OneByOne<T>(Func<T, Wolverine.Runtime.MessageContext, CancellationToken, Task> handle) : Wolverine.Runtime.Handlers.MessageHandler<T>
{
    protected override Task HandleAsync(T message, Wolverine.Runtime.MessageContext context, CancellationToken cancellation) => handle(message, context, cancellation);
}
