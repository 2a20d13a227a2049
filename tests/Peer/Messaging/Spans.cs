using System.Diagnostics;

namespace Orderflow.Peer;

/// <summary>A span for each message of a batch. Wolverine's one span for the batch cannot belong to every order's trace.</summary>
internal sealed class Spans : IDisposable
{
    private readonly List<Activity?> _open = [];

    /// <summary>Returns the parent of whatever the message causes.</summary>
    public string? Start(string name, ActivityKind kind, Guid orderId, string? parent)
    {
        var span = Telemetry.StartSpan(name, kind, orderId, parent);
        _open.Add(span);
        return span?.Id ?? parent;
    }

    public void Dispose() => _open.ForEach(span => span?.Dispose());
}
